package cfg

// The Index of an [OpMayStop].
const (
	brief   = iota + 1 // its code is sure to end, one way or the other
	foreign            // it only marks a failure
)

// MayEnd is like [Builder.MayStop] for an operation that runs no code, and so either ends the run at once or lets it go on.
func (b *Builder) MayEnd(reason string) { b.emit(Instr{Op: OpMayStop, Index: brief, Note: reason}) }

// MayHang reports whether the instruction stands for code that might run for ever.
func (in *Instr) MayHang() bool { return in.Op == OpMayStop && in.Index == 0 }

// FailForeign records, in a block that ends the run, that the run has failed a check of another program.
func (b *Builder) FailForeign(check string) {
	b.emit(Instr{Op: OpMayStop, Index: foreign, Note: check})
}

// ForeignCheck returns what [Builder.FailForeign] was given, or nothing for any other instruction.
func (in *Instr) ForeignCheck() string {
	if in.Op != OpMayStop || in.Index != foreign {
		return ""
	}
	return in.Note
}
