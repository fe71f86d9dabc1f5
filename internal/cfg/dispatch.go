package cfg

import "slices"

// Targets are the functions that a call through a pointer may run.
type Targets struct {
	Functions []*Function
	// Others is set if it may also run code that the call does not fit, or outside code.
	Others bool
}

// ResultsOf returns the results of a call that are used.
func (f *Function) ResultsOf(call Value) []Value {
	var results []Value
	for v := call + 1; v < f.At(call).Block.Limit && f.At(v).Op == OpResult; v++ {
		results = append(results, v)
	}
	return results
}

// chooseCallee copies a call through a pointer as a choice among direct calls, and returns its results.
func (c *copier) chooseCallee(call Value, targets Targets) []Value {
	operands := c.copies(c.from.At(call).Args)
	fn, args, used := operands[0], operands[1:], c.from.ResultsOf(call)
	if in := c.f.At(fn); in.Op == OpAddress && slices.Contains(targets.Functions, in.Object.Function) {
		targets = Targets{Functions: []*Function{in.Object.Function}}
	} else {
		c.Use(fn)
	}
	cells := make([]Cell, len(used))
	for i, r := range used {
		cells[i] = c.NewCell(c.from.At(r).Type, nil)
	}
	join := c.NewBlock()
	for i, target := range targets.Functions {
		next := c.NewBlock()
		if taken := c.NewBlock(); i < len(targets.Functions)-1 || targets.Others {
			c.Branch(c.PointsInto(fn, target.Code()), taken, next)
			c.SetBlock(taken)
		}
		c.escapeAll(args[len(target.Params):])
		results := c.copyCall(target, slices.Clone(args[:len(target.Params)]))
		for j, r := range used {
			c.Store(cells[j], results[c.from.At(r).Index])
		}
		c.Jump(join)
		c.SetBlock(next)
	}
	if reason := c.from.At(call).Note; targets.Others {
		c.escapeAll(args)
		c.MayStop(reason)
		c.Interfere(Callbacks, reason)
		for _, cell := range cells {
			c.Clobber(cell, reason)
		}
		c.Jump(join)
	}
	c.SetBlock(join)
	var results []Value
	for i, r := range used {
		results = append(results, make([]Value, int(c.from.At(r).Index)-len(results))...)
		results = append(results, c.Load(cells[i]))
	}
	return results
}

func (b *Builder) escapeAll(values []Value) {
	for _, v := range values {
		if b.Type(v).Pointer {
			b.Escape(v)
		}
	}
}
