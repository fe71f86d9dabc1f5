package cfg

// A Call is a call in the source.
type Call struct {
	Symbol string // of the callee
	Pos    Pos
}

// Outermost returns, for a call, the one in the function's own source that leads to it.
func (in *Instr) Outermost() Call {
	if in.Via != nil {
		return *in.Via
	} else if in.Pos == nil {
		return Call{Symbol: in.Callee.Symbol}
	}
	return Call{in.Callee.Symbol, *in.Pos}
}

// Promise records that cond holds if the named method of an interface does what its documentation
// says. No proof rests on that, but a precondition may ask for it.
func (b *Builder) Promise(method string, cond Value) {
	kept := b.emit(Instr{Op: OpHavoc, Origin: Promised, Type: Bool(), Note: method})
	b.Assume(b.Or(b.Not(kept), cond))
}

// Promise returns the method of which the instruction says whether it keeps its promise, if any.
func (in *Instr) Promise() string {
	if in.Op == OpHavoc && in.Origin == Promised {
		return in.Note
	}
	return ""
}
