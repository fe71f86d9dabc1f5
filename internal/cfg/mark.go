package cfg

// A Mark is what an [OpMark] says.
type Mark int32

// The marks.
const (
	// Unwinds says that the function may be left here, by a panic that some caller recovers from. With an
	// operand, that happens only if this is false or null.
	Unwinds Mark = iota
	// Made says that the instance at x has just been allocated, or has had all its fields written.
	Made
	// Begun is like Made, at the start of a function that constructs the instance for its caller. Nothing else looks at it until then.
	Begun
	// Copied says that whole instances are about to be read from the object of x. Without a layout, they may be of any record.
	Copied
	// Assigned says that the instance at x has just become a copy of another.
	Assigned
)

// Mark adds a mark. The layout may be nil.
func (b *Builder) Mark(m Mark, layout *Layout, operands ...Value) {
	in := Instr{Op: OpMark, Index: int32(m), Pos: b.here(), Args: b.operands(operands...)}
	if layout != nil {
		in.Access = &Access{Layout: layout}
	}
	b.emit(in)
}

// IsGhost reports whether the instruction only serves the invariants of records, as a check with an Index does.
func (in *Instr) IsGhost() bool {
	return in.Op == OpMark || in.Op == OpRead && in.Access.Ghost || in.Op == OpCheck && in.Index > 0
}

// Pure adds a pure instruction of any kind, or returns the constant that it computes.
func (b *Builder) Pure(in Instr) Value { return b.pure(in, in.Args...) }
