package cells

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/effects"
	"github.com/pincer/pincer/internal/tuning"
)

// The Index of a call is bound once its ports are spelled out, and so is that of their reads and writes.
const bound = 1

// A binder spells out, around each call, what the callee's interface says.
type binder struct {
	*Program
	*cfg.Editor
	fn   *Function
	f    *cfg.Function
	used map[cfg.Value]*cfg.Block // where each pointer was last found not to be null
}

func (p *Program) bindCalls(fn *Function) {
	f, b := fn.Body, &binder{Program: p, fn: fn, f: fn.Body, used: map[cfg.Value]*cfg.Block{}}
	room := tuning.BoundPorts + len(f.Instrs)
	for v, n := cfg.Value(1), cfg.Value(len(f.Instrs)); v < n; v++ {
		switch in := f.At(v); {
		case in.Op == cfg.OpCall && p.Functions[in.Callee].Done && (p.Functions[in.Callee].weight() <= room || !in.Callee.HasBody()):
			in.Index, room = bound, max(0, room-p.Functions[in.Callee].weight())
			b.bind(v, p.Functions[in.Callee])
		case (in.Op == cfg.OpRead || in.Op == cfg.OpWrite) && !p.Typed && !in.Access.Ghost:
			b.use(v)
		}
	}
	if b.Editor != nil {
		b.Finish()
	}
}

// weight counts the ports that lie behind pointers. Unlike those of globals, they may all overlap.
func (fn *Function) weight() (n int) {
	for _, ports := range [][]Port{fn.Inputs, fn.Outputs} {
		for _, port := range ports {
			if port.Global == nil && !port.Unused {
				n++
			}
		}
	}
	return n
}

func (b *binder) moveTo(p cfg.Point) {
	if b.Editor == nil {
		b.Editor = cfg.Edit(b.f)
	}
	b.MoveTo(p)
}

// use keeps the part of an access that ends the runs with a null pointer.
func (b *binder) use(access cfg.Value) {
	p, block := b.f.At(access).Args[0], b.f.At(access).Block
	for b.f.At(p).Op == cfg.OpOffset {
		p = b.f.At(p).Args[0]
	}
	if op := b.f.At(p).Op; op != cfg.OpAlloc && op != cfg.OpAddress && (b.used[p] == nil || !b.used[p].Dominates(block)) {
		b.used[p] = block
		b.moveTo(b.f.Before(access))
		b.Use(p)
	}
}

func (b *binder) bind(call cfg.Value, callee *Function) {
	if len(callee.Inputs)+len(callee.Outputs)+len(callee.Writes) == 0 {
		return
	}
	b.moveTo(b.f.Before(call))
	args := slices.Clone(b.f.At(call).Args)
	at := func(base Base, offset int64) cfg.Value {
		if base.Global != nil {
			return b.Field(b.Address(base.Global), offset)
		}
		return b.Field(args[base.Param], offset)
	}
	for _, port := range callee.Inputs {
		switch {
		case port.Unused:
			args = append(args, b.Int(port.Type, 0))
		case port.Param < 0 && port.Global == nil:
			args = append(args, b.Havoc(port.Type, "a variable of another package"))
		default:
			args = append(args, b.Insert(cfg.Instr{
				Op: cfg.OpRead, Type: port.Type, Index: b.fn.indexOf(port), Access: port.access(), Args: []cfg.Value{at(port.Base, port.Offset)},
			}))
		}
	}
	b.f.At(call).Args = args
	b.MoveTo(b.After(call))
	b.bindWrites(call, callee, at)
}

func (b *binder) bindWrites(call cfg.Value, callee *Function, at func(Base, int64) cfg.Value) {
	// A callee with a body has marked its writes itself.
	index := int32(0)
	if callee.Source.HasBody() {
		index = bound
	}
	for _, r := range callee.Writes {
		args := []cfg.Value{at(r.Base, 0)}
		if !r.Anywhere {
			args = []cfg.Value{at(r.Base, r.Offset), b.Int(cfg.Signed(64), r.Size)}
		}
		b.Insert(cfg.Instr{Op: cfg.OpScramble, Index: index, Access: &cfg.Access{Tag: r.Tag}, Note: callReason(callee.Source), Args: args})
	}
	for i, port := range callee.Outputs {
		if port.Param < 0 && port.Global == nil || port.Kind > filled {
			continue
		}
		write := cfg.Instr{Op: cfg.OpWrite, Into: port.Type, Index: index, Access: port.access(), Args: []cfg.Value{at(port.Base, port.Offset)}}
		write.Access.Port = true
		count := 1
		if port.Kind != content {
			write.Index = b.fn.indexOf(port)
		}
		if port.Kind == filled {
			count = 3
		}
		for j := i; j < i+count; j++ {
			write.Args = append(write.Args, b.Result(call, len(callee.Source.Results)+j, callee.Outputs[j].Type))
		}
		b.Insert(write)
	}
}

func (port Port) access() *cfg.Access { return &cfg.Access{Size: port.Size, Tag: port.Tag} }

func callReason(callee *cfg.Function) string { return "memory that " + callee.Name + " may write" }

// keeps is for origin.FindLeaks.
func (p *Program) keeps(call *cfg.Instr, arg int) bool {
	return call.Index != bound || arg >= len(call.Callee.Params) || slices.Contains(p.Functions[call.Callee].Kept, arg)
}

// writesOf returns what an instruction writes that has no address, or nil.
func (s *pass) writesOf(in *cfg.Instr) *effects.Writes {
	switch {
	case in.Op == cfg.OpInterfere:
		return &effects.Writes{Reach: cfg.Reach(in.Index)}
	case in.Op == cfg.OpCall && in.Index == bound:
		return &s.Functions[in.Callee].Others
	case in.Op == cfg.OpCall:
		return &s.Effects.Of(in.Callee).Returning
	case in.Op != cfg.OpAbandon:
		return nil
	}
	w := &effects.Writes{}
	for _, t := range s.sets[in.Args[0]] {
		if callee := s.Effects.Of(s.Points.Object(t.Object).Function); callee != nil {
			w.Include(callee.All)
		}
		if s.Points.Reach(t.Object) != 0 && (!s.Typed || t.Object == 0) {
			w.Reach = max(w.Reach, cfg.Callbacks)
		}
	}
	return w
}
