package cfg

// The Index of an [OpMayStop] whose code is sure to end, one way or the other.
const brief = 1

// MayEnd is like [Builder.MayStop] for an operation that runs no code, and so either ends the run at once or lets it go on.
func (b *Builder) MayEnd(reason string) { b.emit(Instr{Op: OpMayStop, Index: brief, Note: reason}) }

// MayHang reports whether the instruction stands for code that might run for ever.
func (in *Instr) MayHang() bool { return in.Op == OpMayStop && in.Index != brief }
