package cfg

// sweep removes the instructions that nothing needs, and numbers the rest in order.
func (f *Function) sweep() {
	needed := f.needed()
	number := make([]Value, len(f.Instrs))
	next, operands := Value(1), 0
	for _, b := range f.Blocks {
		b.First = next
		for _, v := range b.Instrs {
			if needed[v] {
				number[v] = next
				next++
				operands += len(f.At(v).Args)
			}
		}
		b.Limit = next
	}
	arena := make([]Value, 0, operands+int(next))
	renumber := func(values []Value) []Value {
		start := len(arena)
		for _, v := range values {
			arena = append(arena, number[v])
		}
		return arena[start:len(arena):len(arena)]
	}
	for _, b := range f.Blocks {
		kept := b.Instrs[:0]
		for _, v := range b.Instrs {
			if needed[v] {
				kept = append(kept, v)
				f.Instrs[v].Args = renumber(f.Instrs[v].Args)
			}
		}
		b.Instrs, b.Cond = renumber(kept), number[b.Cond]
		for i, r := range b.Results {
			b.Results[i] = number[r]
		}
	}
	f.move(number, int(next))
}

// move gives each instruction its new number, and drops those without one. Instructions are most of what
// an analysis allocates, and one edit follows another, so they keep their array unless it is half empty.
func (f *Function) move(number []Value, count int) {
	instrs := f.Instrs
	if cap(instrs) > 2*count {
		f.Instrs = make([]Instr, count)
		for v, to := range number {
			if to != None {
				f.Instrs[to] = instrs[v]
			}
		}
		return
	}
	for v := range number {
		if to := number[v]; to != None && int(to) != v && number[to] == None {
			instrs[to], number[to], number[v] = instrs[v], to, None
		}
		for to := number[v]; to != None && int(to) != v; to = number[v] {
			instrs[to], instrs[v] = instrs[v], instrs[to]
			number[to], number[v] = to, number[to]
		}
	}
	clear(instrs[count:])
	f.Instrs = instrs[:count]
}

// needed marks the effects and what they depend on. A loop variable that the
// source reads is needed too, even if only to update itself, because its
// invariant is part of the result.
func (f *Function) needed() []bool {
	needed, read := make([]bool, len(f.Instrs)), make([]bool, len(f.Instrs))
	var need, markRead func(Value)
	need = func(v Value) {
		if !needed[v] && v != None {
			needed[v] = true
			for _, a := range f.At(v).Args {
				need(a)
			}
		}
	}
	markRead = func(v Value) {
		if in := f.At(v); in.Op == OpPhi && !read[v] {
			read[v] = true
			for _, a := range in.Args {
				markRead(a)
			}
		}
	}
	var binds []Value
	for _, b := range f.Blocks {
		for _, v := range b.Instrs {
			switch in := f.At(v); in.Op {
			case OpBind:
				binds = append(binds, v)
			case OpParam, OpInput, OpCall, OpAssume, OpCheck, OpMayStop:
				need(v)
			case OpPhi:
			default:
				if in.Op >= OpUse {
					need(v)
				}
				for _, a := range in.Args {
					markRead(a)
				}
			}
		}
		need(b.Cond)
		for _, r := range b.Results {
			need(r)
		}
	}
	for _, v := range binds {
		needed[v] = true
		if x := f.At(v).Args[0]; read[x] && f.At(x).Block.IsHead() || f.At(x).Op == OpConst {
			need(x)
		}
	}
	return needed
}
