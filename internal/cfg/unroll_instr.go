package cfg

// instruction copies v, and reports whether a run may get past it.
func (c *frame) instruction(v Value) bool {
	switch in := c.from.At(v); in.Op {
	case OpConst, OpParam, OpPhi, OpBind, OpResult:
		return true
	case OpHavoc:
		c.values[v] = symbol{}
	case OpInput:
		c.values[v] = symbol{value: c.Input(in.Type, in.Note)}
	case OpMayStop:
		return false
	case OpAssume:
		cond := c.symbol(in.Args[0])
		if (cond.value == None || cond.known != None) && c.from.restrictsChoice(in.Args[0]) && !c.require(c.isKnown(cond)) {
			return false
		}
		return c.require(c.unlessUnknown(cond))
	case OpCheck:
		return c.check(in)
	case OpCall:
		return c.inline(v)
	case OpSelect:
		c.values[v] = c.choice(in)
	default:
		c.values[v] = c.operation(in)
	}
	c.Size--
	return true
}

// require keeps only the runs in which cond holds, and reports whether there may be any.
func (c *frame) require(cond Value) bool {
	n, constant := c.Constant(cond)
	if !constant {
		c.Assume(cond)
	}
	return !constant || !n.IsZero()
}

// unlessUnknown returns that a condition is true or unknown.
func (c *frame) unlessUnknown(cond symbol) Value {
	switch {
	case cond.value == None:
		return c.Bool(true)
	case cond.known == None:
		return cond.value
	}
	return c.Or(c.Not(cond.known), cond.value)
}

func (c *frame) check(in *Instr) bool {
	if c.Proved(in.Site) {
		return true
	}
	cond := c.symbol(in.Args[0])
	if in.Site.Fatal && !c.require(c.isKnown(cond)) {
		return false
	}
	holds := c.unlessUnknown(cond)
	n, constant := c.Constant(holds)
	switch {
	case constant && !n.IsZero():
		return true
	case c.keep(in.Site):
		c.kept = true
		c.Check(in.Site, holds, None)
		return !in.Site.Fatal || !constant
	}
	return !in.Site.Fatal || c.require(holds)
}

func (c *frame) inline(call Value) bool {
	in := c.from.At(call)
	if !in.Callee.HasBody() || in.Callee.Opaque || c.depth == maxUnrolledCalls {
		return false
	}
	c.Size -= len(in.Callee.Instrs) / 16
	results, returns := c.call(in.Callee, c.symbols(in.Args), nil)
	for v := call + 1; returns && v < in.Block.Limit && c.from.At(v).Op == OpResult; v++ {
		c.values[v] = results[c.from.At(v).Index]
	}
	return returns
}

func (c *frame) choice(in *Instr) symbol {
	cond, then, otherwise := c.symbol(in.Args[0]), c.symbol(in.Args[1]), c.symbol(in.Args[2])
	if cond.value == None || then.value == None && otherwise.value == None {
		return symbol{}
	}
	s := symbol{value: c.Select(in.Type, cond.value, c.orZero(then), c.orZero(otherwise)), known: cond.known}
	known := c.Select(Bool(), cond.value, c.isKnown(then), c.isKnown(otherwise))
	if c.isKnown(then) == c.isKnown(otherwise) {
		known = c.isKnown(then)
	}
	if n, constant := c.Constant(known); !constant {
		s.known = c.both(s.known, known)
	} else if n.IsZero() {
		return symbol{}
	}
	return s
}

// both returns the conjunction of two conditions, of which an absent one is true.
func (c *frame) both(x, y Value) Value {
	if x == None || y == None || x == y {
		return max(x, y)
	}
	return c.And(x, y)
}

func (c *frame) operation(in *Instr) symbol {
	var args [2]Value
	var known Value
	for i, a := range in.Args {
		s := c.symbol(a)
		if s.value == None {
			return symbol{}
		}
		args[i], known = s.value, c.both(known, s.known)
	}
	return symbol{value: c.pure(*in, args[:len(in.Args)]...), known: known}
}
