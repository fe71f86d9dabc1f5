package memory

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/pun"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const (
	// maxWrites bounds a footprint. A function that writes more may write anything.
	maxWrites = 256
	// maxDefers bounds the deferred calls that are looked at for each return.
	maxDefers = 16
)

// writes returns the places that an instruction may write.
func (p *Package) writes(instr ssa.Instruction) []place {
	switch instr := instr.(type) {
	case *ssa.Store:
		return p.placesAt(nil, p.placeOf(instr.Addr), instr.Val.Type())
	case *ssa.MapUpdate:
		return []place{mapLengths()}
	case *ssa.Send, *ssa.Select, *ssa.Go:
		return []place{everything()}
	case *ssa.UnOp:
		if instr.Op == token.ARROW {
			return []place{everything()}
		}
	case *ssa.Call:
		return p.callWrites(nil, instr.Parent(), instr.Common())
	case *ssa.RunDefers:
		return p.deferredWrites(instr.Parent())
	}
	return nil
}

// deferredWrites needs to name no private variable, since none is written by a deferred call.
func (p *Package) deferredWrites(f *ssa.Function) (places []place) {
	for i, site := range p.deferred(f) {
		if i == maxDefers || site.Parent() != f {
			return []place{everything()}
		}
		places = p.callWrites(places, f, site.Common())
	}
	return places
}

func (p *Package) callWrites(places []place, f *ssa.Function, site *ssa.CallCommon) []place {
	if name := Builtin(site); name != "" {
		return p.builtinWrites(places, name, site.Args)
	}
	call := p.Call(site)
	if call.Footprint.Anything || call.Callback && call.Contract.Behavior == contract.Unknown {
		places = append(places, everything())
	}
	if call.Callback && call.Contract.Behavior == contract.Permutes {
		places = p.elementsOf(places, Unwrap(site.Args[0]))
	}
	// What the callee reaches from its operands is as doubtful as those are.
	punned := len(call.Footprint.Writes) > 0 && (p.punsIn(f).Leaks() || slices.ContainsFunc(site.Args, p.isPunned))
	for _, w := range call.Footprint.Writes {
		at := place{global: w.Global, punned: punned && w.Global == ""}
		if w.Operand > 0 && call.Operands[w.Operand-1] != nil {
			at = p.placeOf(call.Operands[w.Operand-1])
		}
		places = append(places, at.within(w.Steps, w.Class))
	}
	return places
}

// Unwrap returns the value that v puts into an interface, or v.
func Unwrap(v ssa.Value) ssa.Value {
	if wrapped, ok := v.(*ssa.MakeInterface); ok {
		return wrapped.X
	}
	return v
}

func (p *Package) builtinWrites(places []place, name string, args []ssa.Value) []place {
	switch name {
	case "clear":
		if _, ok := shape.Core(args[0].Type()).(*types.Map); ok {
			return append(places, mapLengths())
		}
		return p.elementsOf(places, args[0])
	case "append", "copy":
		return p.elementsOf(places, args[0])
	case "delete":
		return append(places, mapLengths())
	case "close":
		return append(places, everything())
	}
	return places
}

func (p *Package) elementsOf(places []place, v ssa.Value) []place {
	slice, ok := shape.Core(v.Type()).(*types.Slice)
	if !ok {
		return append(places, p.placeOf(v).within("", shape.Any), everything())
	}
	return p.placesAt(places, p.placeOf(v).within(elementStep, 0), slice.Elem())
}

// findPuns finds the pointers that may lead to memory of another type, and the functions that return one.
func (p *Package) findPuns(callers map[*ssa.Function][]*ssa.Function) {
	for queue := slices.Clone(p.order); len(queue) > 0; queue = queue[1:] {
		f := queue[0]
		if f.Parent() != nil || p.puns[f] != nil {
			continue
		}
		p.puns[f] = pun.Find(f, func(site *ssa.CallCommon) bool { return p.Call(site).Footprint.Puns })
		if footprint := p.footprints[f]; !footprint.Puns && p.puns[f].Returns(f) {
			footprint.Puns = true
			for _, caller := range callers[f] {
				delete(p.puns, outermost(caller))
				queue = append(queue, outermost(caller))
			}
		}
	}
}

func outermost(f *ssa.Function) *ssa.Function {
	for f.Parent() != nil {
		f = f.Parent()
	}
	return f
}

func (p *Package) punsIn(f *ssa.Function) *pun.Set { return p.puns[outermost(f)] }

func (p *Package) isPunned(v ssa.Value) bool { return v.Parent() != nil && p.punsIn(v.Parent()).Has(v) }

// returning tells for each block whether a return can follow it.
func (p *Package) returning(f *ssa.Function) []bool {
	returns := make([]bool, len(f.Blocks))
	measures := false // if so, some of its calls may never be made
	for instr := range Instructions(f) {
		site, ok := instr.(*ssa.Call)
		measures = measures || ok && Measures(Builtin(site.Common()))
	}
	var mark func(*ssa.BasicBlock)
	mark = func(b *ssa.BasicBlock) {
		if !returns[b.Index] && (measures || !slices.ContainsFunc(b.Instrs, p.neverReturns)) {
			returns[b.Index] = true
			for _, pred := range b.Preds {
				mark(pred)
			}
		}
	}
	for _, b := range f.Blocks {
		if _, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			mark(b)
		}
	}
	return returns
}

func (p *Package) neverReturns(instr ssa.Instruction) bool {
	site, ok := instr.(*ssa.Call)
	return ok && !p.Call(site.Common()).Callback && p.Call(site.Common()).Footprint.NeverReturns
}

// updateWrites adds to the footprint of f what its callees are now known to write, and
// reports whether it grew. What is written on the way to a panic counts only if f recovers.
func (p *Package) updateWrites(f *ssa.Function) bool {
	footprint := p.footprints[f]
	before := *footprint
	if contract.OnlyBuffers(libraryName(f)) {
		footprint.Writes = p.bufferWrites(f)
		return before.Writes == nil
	}
	footprint.Anything = footprint.Anything || p.Recovers(f)
	known := map[Write]bool{}
	for _, w := range footprint.Writes {
		known[w] = true
	}
	returns := p.returning(f)
	for instr := range Instructions(f) {
		if !returns[instr.Block().Index] {
			continue
		}
		for _, at := range p.writes(instr) {
			if at.isFresh() {
				continue
			}
			w := Write{originOf(f, at), at.steps, at.class}
			if w.Origin == (Origin{}) {
				w.Steps = lastSteps(w.Steps)
			}
			if at.punned || w.Origin == (Origin{}) && w.Class == shape.Any || len(known) > maxWrites {
				footprint.Anything = true
			}
			if !known[w] && (!footprint.Anything || slices.Contains(footprint.Confined, w.Operand)) {
				known[w] = true
				footprint.Writes = append(footprint.Writes, w)
			}
		}
	}
	grew := footprint.Anything != before.Anything || len(footprint.Writes) > len(before.Writes)
	if footprint.Anything {
		footprint.Writes = slices.DeleteFunc(footprint.Writes, func(w Write) bool {
			return !slices.Contains(footprint.Confined, w.Operand)
		})
	}
	return grew
}

// bufferWrites returns the fields of the receiver of f, and the elements of all byte slices.
func (p *Package) bufferWrites(f *ssa.Function) []Write {
	writes := []Write{{Steps: elementStep, Class: shape.Class(types.Byte)}}
	for _, c := range p.contentsOf(shape.Pointee(f.Params[0].Type())) {
		writes = append(writes, Write{Origin{Operand: 1}, c.steps, c.class})
	}
	return writes
}

// lastSteps keeps what tells most places apart, so that footprints stay small.
func lastSteps(steps string) string {
	const kept = 3
	for strings.Count(steps, "/") > kept {
		steps = steps[1+strings.IndexByte(steps[1:], '/'):]
	}
	return steps
}

func originOf(f *ssa.Function, a place) Origin {
	switch root := a.root.(type) {
	case *ssa.Parameter:
		return Origin{Operand: 1 + slices.Index(f.Params, root)}
	case *ssa.FreeVar:
		return Origin{Operand: 1 + len(f.Params) + slices.Index(f.FreeVars, root)}
	}
	return Origin{Global: a.global}
}
