package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// declare gives the function its parameters and results. In order, the parameters are:
//
//   - for each parameter of the source, its leaves, then its bounds if it is a measured pointer;
//   - the contents of the input slots.
//
// The results are those of ownResults, and then the contents of the output slots.
func (f *function) declare() {
	f.findNames()
	f.findSigns()
	var params []cfg.Param
	for i, v := range f.Params {
		name := f.names.ofParam(v)
		for _, leaf := range f.passedLeaves(i) {
			param := cfg.Param{Type: leafType(leaf.Type, f.signs.signed(v, true)), Free: true}
			if v.Type.Kind == ir.Int {
				param.Name = name
			}
			params = append(params, param)
		}
		if f.measured(v) {
			params = append(params, f.boundsParams()...)
		}
	}
	results := f.ownResults()
	for _, slot := range f.Inputs {
		params = append(params, cfg.Param{Name: f.portName(slot), Type: f.slotType(slot)})
	}
	for _, slot := range f.Outputs {
		results = append(results, cfg.Param{Name: f.portName(slot), Type: f.slotType(slot)})
		if name := &results[len(results)-1].Name; f.MayBeStale(slot) {
			*name = ""
		} else if *name != "" {
			*name += "'"
		}
	}
	if f.Global.Type.Elem.Kind == ir.Int && (slices.ContainsFunc(f.Params, f.isCalledResult) ||
		slices.ContainsFunc(params, func(p cfg.Param) bool { return p.Name == "result" })) {
		results[0].Name = "return"
	}
	f.out.Params, f.out.Results = params, results
}

func (f *function) isCalledResult(param *ir.Value) bool { return f.names.ofParam(param) == "result" }

// portName returns what a slot is called on entry and on exit, where only globals and parameters are in scope.
func (f *function) portName(slot *memory.Slot) string {
	if r := slot.Root; r.Kind == memory.Param && f.owner(r) != f.names.of[r.Def.ID] {
		return ""
	}
	return f.names.slots[slot.Index].Name
}

// ownResults returns what stands for the source's result: its leaves, its bounds if it is measured,
// and its choice if it is one. An offset from an argument needs only its strides.
func (f *function) ownResults() (results []cfg.Param) {
	t := f.Global.Type.Elem
	if f.Derived != nil {
		if f.Derived.Stride != 0 {
			results = append(results, cfg.Param{Type: cfg.Signed(t.Bits)})
		}
		return results
	}
	for _, leaf := range t.Leaves() {
		results = append(results, cfg.Param{Type: leafType(leaf.Type, f.signs.result)})
	}
	if t.Kind == ir.Int {
		results[0].Name = "result"
	}
	if f.Returned.Measured {
		results = append(results, f.boundsParams()...)
	}
	if f.Alternatives != nil {
		for _, t := range f.choiceTypes() {
			results = append(results, cfg.Param{Type: t})
		}
	}
	return results
}

// passedLeaves returns the parts of parameter i that a call passes. An address is passed only if it matters.
func (f *function) passedLeaves(i int) []ir.Leaf {
	v := f.Params[i]
	if v.Type.Kind == ir.Pointer && (!f.Observes(i) || v.Attrs.Args[0].Has(ir.ByValue)) {
		return nil
	}
	return v.Type.Leaves()
}

func (f *function) measured(v *ir.Value) bool { return f.Defines(v) && f.Pointer(v).Root.Measured }

func (f *function) boundsParams() []cfg.Param {
	return []cfg.Param{{Type: f.boundType()}, {Type: f.boundType()}}
}

func (f *function) offsetType() cfg.Type { return cfg.Signed(f.program.Layout.PointerBits()) }

// boundType holds the distance from a pointer to either end of its object.
func (f *function) boundType() cfg.Type { return cfg.Signed(f.program.Layout.PointerBits() + 8) }

func (f *function) slotType(slot *memory.Slot) cfg.Type {
	return intType(slot.Bits, f.signs.slots[slot.Index] >= 0)
}

// intType returns the type of an LLVM integer read as signed or not. An i1 is always a condition.
func intType(bits int, signed bool) cfg.Type {
	return cfg.Type{Width: int32(bits), Signed: signed && bits > 1}
}

func leafType(t *ir.Type, signed bool) cfg.Type { return intType(t.Bits, signed && t.Kind == ir.Int) }
