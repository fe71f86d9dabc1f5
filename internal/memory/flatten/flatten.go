// Package flatten replaces the pointers of functions that no longer access memory by integers.
//
// A pointer has five leaves, and each is computed, passed or returned only if a check or a branch
// somewhere in the program depends on it. The same demand decides which ports are kept.
package flatten

import (
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory/cells"
	"github.com/pincer/pincer/internal/memory/linear"
	"github.com/pincer/pincer/internal/memory/origin"
	"github.com/pincer/pincer/internal/memory/pointsto"
)

// A Leaf is one of the integers that stand for a value.
type Leaf uint8

// The leaves. All but the first are those of pointers.
const (
	Number  Leaf = iota // an integer itself
	Null                // the condition that it is null
	Object              // the number of its object; any for null
	Address             // 0 for null
	Before              // the bytes from the start of its object; 0 for null
	Room                // the bytes to the end of its object; any for null
)

func (l Leaf) typeFor(t cfg.Type) cfg.Type {
	return [...]cfg.Type{t, cfg.Bool(), cfg.Unsigned(32), cfg.Extent(), cfg.Extent(), cfg.Extent()}[l]
}

// A Slot is a leaf of a parameter or a result, ports included.
type Slot struct {
	Index int
	Leaf  Leaf `json:",omitempty"`
}

// A Signature says what the parameters and results of an integer form stand for.
type Signature struct {
	Params, Results []Slot `json:",omitempty"`
}

// A Unit is a function to flatten. Its Body becomes the integer form.
type Unit struct {
	*cells.Function
	// Signature is given for a function without a body, and found for the others.
	Signature Signature
	// Shared is set if callers that the program does not show may want any of its results.
	Shared bool
	// Failure is set by an internal error. The body is then of no use.
	Failure string
}

type program struct {
	*cells.Program
	functions map[*cfg.Function]*function // by source
	promises  map[*cfg.Function]*promises
	single    map[*cfg.Object]bool
	work      []job
}

type job struct {
	*function
	do func()
}

type function struct {
	*program
	*Unit
	*cfg.Editor
	linear.Writer
	f      *cfg.Function
	sets   []pointsto.Set
	tracer *origin.Tracer

	needed  []bool
	leaves  map[leafKey]linear.Sum
	deltas  map[[2]cfg.Value]linear.Sum // by pointer and root
	slots   map[cfg.Value]Slot          // of the parameters and results that are leaves of pointers
	params  map[Slot]cfg.Value          // those that are needed
	results []cfg.Value
	unset   []func() // sets the operands of new phis
	// facts holds the assumptions that matter only if a value is needed, by that value.
	facts   map[cfg.Value][]cfg.Value
	calls   []*call // in it
	callers []*call
	uses    []cfg.Value // those that are not yet kept
}

type call struct {
	caller, callee *function
	v              cfg.Value
	args           map[Slot]cfg.Value
}

// Flatten gives the units integer form. They must include all that they call.
func Flatten(p *cells.Program, units []*Unit) {
	all := &program{Program: p, functions: map[*cfg.Function]*function{}, single: findSingles(p)}
	if !p.Typed {
		all.promises = findPromises(p)
	}
	var list []*function
	for _, u := range units {
		fn := &function{program: all, Unit: u, f: u.Body, params: map[Slot]cfg.Value{}}
		all.functions[u.Source], list = fn, append(list, fn)
	}
	each := func(do func(*function)) {
		for _, fn := range list {
			if fn.f.HasBody() {
				fn.guard(func() { do(fn) })
			}
		}
	}
	each((*function).open)
	each((*function).needEffects)
	for all.drain(); ; all.drain() {
		if each((*function).keepUses); len(all.work) == 0 {
			break
		}
	}
	for _, fn := range list {
		fn.declare()
	}
	each((*function).close)
}

func (p *program) drain() {
	for len(p.work) > 0 {
		j := p.work[0]
		p.work = p.work[1:]
		j.guard(j.do)
	}
}

func (fn *function) later(do func()) { fn.work = append(fn.work, job{fn, do}) }

func (fn *function) guard(do func()) {
	defer func() {
		if fault := recover(); fault != nil {
			fn.Failure = fmt.Sprint(fault)
		}
	}()
	if fn.Failure == "" {
		do()
	}
}

func (fn *function) open() {
	f := fn.f
	fn.sets, fn.tracer, fn.Editor = fn.Targets(fn.Function), origin.NewTracer(f, nil), cfg.Edit(f)
	fn.Writer, fn.needed = linear.Writer{B: fn.Builder}, make([]bool, len(f.Instrs))
	fn.facts = map[cfg.Value][]cfg.Value{}
	fn.leaves, fn.deltas, fn.slots = map[leafKey]linear.Sum{}, map[[2]cfg.Value]linear.Sum{}, map[cfg.Value]Slot{}
	for i := range f.Instrs {
		if in := &f.Instrs[i]; in.Op == cfg.OpCall {
			c := &call{fn, fn.functions[in.Callee], cfg.Value(i), map[Slot]cfg.Value{}}
			fn.calls, c.callee.callers = append(fn.calls, c), append(c.callee.callers, c)
		} else if in.Op == cfg.OpAssume && len(in.Args) > 1 {
			fn.facts[in.Args[1]] = append(fn.facts[in.Args[1]], cfg.Value(i))
		}
	}
}

// needEffects starts the demand at what the function does.
func (fn *function) needEffects() {
	f := fn.f
	fn.nameDistances()
	for i, p := range fn.Source.Params {
		if !p.Type.Pointer {
			fn.need(f.Param(i))
		}
	}
	for i, r := range f.Results {
		switch {
		case r.Type.Pointer && fn.Shared:
			fn.result(Slot{i, Null})
		case r.Type.Pointer:
		case i < len(fn.Source.Results), fn.Shared, r.Name != "" && slices.Contains(fn.Shown, i):
			fn.result(Slot{Index: i})
		}
	}
	for v := cfg.Value(1); !fn.IsNew(v); v++ {
		fn.needEffect(v)
	}
	for _, b := range f.Blocks {
		fn.need(b.Cond)
	}
	for _, c := range fn.calls {
		for _, slot := range c.callee.Signature.Params {
			c.pass(slot)
		}
	}
}

func (fn *function) needEffect(v cfg.Value) {
	switch in := *fn.f.At(v); in.Op {
	case cfg.OpCheck, cfg.OpAssume:
		if in.Op == cfg.OpAssume && len(in.Args) > 1 {
			break
		}
		for _, a := range in.Args {
			fn.need(a)
		}
		if in.Op == cfg.OpCheck && !fn.Source.Informed && fn.isForeign(in.Args[0]) {
			fn.f.At(v).Origin = cfg.Foreign
		}
	case cfg.OpBind:
		if x := fn.f.At(in.Args[0]); in.Variable.Type.Pointer || in.Variable.Members != nil || x.Type.Pointer {
			fn.Remove(v)
		} else if x.IsLoopPhi() {
			fn.need(in.Args[0])
		}
	case cfg.OpUse:
		fn.Remove(v)
		fn.uses = append(fn.uses, v)
	case cfg.OpInput:
		if in.Type.Pointer {
			fn.Remove(v)
		}
	}
}

// need marks an integer as one that the program depends on.
func (fn *function) need(v cfg.Value) {
	for len(fn.unset) > 0 {
		set := fn.unset[0]
		fn.unset = fn.unset[1:]
		set()
	}
	if grown := len(fn.f.Instrs) - len(fn.needed); grown > 0 {
		fn.needed = append(fn.needed, make([]bool, grown)...)
	}
	if v == cfg.None || fn.needed[v] {
		return
	}
	fn.needed[v] = true
	for _, fact := range fn.facts[v] {
		fn.later(func() { fn.need(fn.f.At(fact).Args[0]) })
	}
	in := *fn.f.At(v)
	slot, isLeaf := fn.slots[v]
	if !isLeaf {
		slot = Slot{Index: int(in.Index)}
	}
	switch {
	case in.Op == cfg.OpParam:
		fn.params[slot] = v
		for _, c := range fn.callers {
			c.caller.later(func() { c.pass(slot) })
		}
	case in.Op == cfg.OpResult:
		position := fn.functions[fn.f.At(in.Args[0]).Callee].result(slot)
		fn.f.At(v).Index = int32(position)
	case in.Op.IsMemory() || in.Op.IsComparison() && fn.Type(in.Args[0]).Pointer:
		was := fn.MoveTo(fn.After(v))
		x := fn.Convert(in.Type, fn.lower(&in))
		fn.MoveTo(was)
		fn.Replace(v, x)
		fn.need(x)
	default:
		for _, a := range in.Args {
			fn.need(a)
		}
	}
}

// keepUses ends the runs that access null, where the program may really pass null or asks about it anyway.
func (fn *function) keepUses() {
	fn.uses = slices.DeleteFunc(fn.uses, func(v cfg.Value) bool {
		p := fn.f.At(v).Args[0]
		if !fn.mayBeNull(p) && !fn.isTested(p) {
			return false
		}
		fn.later(func() {
			fn.MoveTo(fn.f.Before(v))
			cond := fn.Not(fn.value(p, Null))
			fn.Assume(cond)
			fn.need(cond)
		})
		return true
	})
}

func (fn *function) isTested(p cfg.Value) bool {
	return slices.ContainsFunc(fn.tracer.Of(p).Origins, func(o origin.Origin) bool {
		null, made := fn.leaves[leafKey{o.Root, Null}]
		return made && !null.IsConst()
	})
}

func (fn *function) close() {
	f := fn.f
	for _, c := range fn.calls {
		in := f.At(c.v)
		in.Callee, in.Index, in.Args = c.callee.f, 0, nil
		for _, slot := range c.callee.Signature.Params {
			in.Args = append(in.Args, c.args[slot])
		}
	}
	for subject, facts := range fn.facts {
		for _, fact := range facts {
			if f.At(fact).Args = f.At(fact).Args[:1]; !fn.needed[subject] || f.At(subject).Op == cfg.OpConst {
				fn.Remove(fact)
			}
		}
	}
	var kept []cfg.Value
	for _, slot := range fn.Signature.Params {
		kept = append(kept, fn.params[slot])
	}
	if fn.KeepParams(kept); f.Exit != nil {
		f.Exit.Results = fn.results
	}
	fn.Finish()
	f.Instrs = slices.Clone(f.Instrs) // no edit follows that could use the spare room
	fn.Editor, fn.Writer, fn.sets, fn.tracer, fn.leaves, fn.deltas = nil, linear.Writer{}, nil, nil, nil, nil
}
