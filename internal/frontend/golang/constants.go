package golang

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/contract"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// maxReaders bounds the depth of the calls through which a table is followed.
const maxReaders = 2

// A datum is the value that the package's initializer gives to a variable. Nil is the zero value.
type datum struct {
	unknown bool
	// number is an integer, a Boolean, a length, or 1 for a reference that is not nil.
	number   num.Int
	text     *string
	fields   map[string]*datum
	elements map[int64]*datum
}

func (d *datum) field(name string) *datum {
	if d == nil || d.unknown {
		return d
	}
	return d.fields[name]
}

func (d *datum) element(i int64) *datum {
	switch {
	case d == nil || d.unknown:
		return d
	case d.text != nil && i < int64(len(*d.text)):
		return &datum{number: num.I(int64((*d.text)[i]))}
	}
	return d.elements[i]
}

// leaf returns one integer of d, if it is known. A capacity never is.
func (d *datum) leaf(path []shape.Field, part shape.Part) (num.Int, bool) {
	for _, field := range path {
		d = d.field(field.Name)
	}
	if d == nil {
		return num.Int{}, true
	}
	return d.number, !d.unknown && part != shape.Capacity
}

// constants holds what is known of the package's globals.
type constants struct {
	// initial has each value that an initializer stores.
	initial map[*ssa.Global]*datum
	// fixed has the globals that keep it, and says whether the elements of their slices do too.
	fixed  map[*ssa.Global]bool
	tables map[tableKey]*cfg.Table
}

func (p *lowerer) findConstants() *constants {
	variables := p.runInitializer()
	c := &constants{initial: map[*ssa.Global]*datum{}, fixed: map[*ssa.Global]bool{}, tables: map[tableKey]*cfg.Table{}}
	for global, users := range p.uses.globals {
		value, initialized := variables[global]
		// The linker sets strings that it is told to, and embeds files where there is no initializer.
		if !initialized || shape.Is(shape.Pointee(global.Type()), types.IsString) {
			continue
		}
		c.initial[global] = value
		only := func(deep bool) bool {
			return !slices.ContainsFunc(users, func(user ssa.Instruction) bool {
				store, ok := user.(*ssa.Store)
				initializes := ok && store.Addr == global && user.Parent() == p.pkg.Func("init")
				return !initializes && !p.readsAddress(user, global, deep, maxReaders)
			})
		}
		if only(false) {
			c.fixed[global] = only(true)
		}
	}
	return c
}

// readsAddress reports whether user writes nothing through an address or a slice, nor lets
// anyone else. If deep is set, that holds for the slices found there too. It follows v into so many calls.
func (p *lowerer) readsAddress(user ssa.Instruction, v ssa.Value, deep bool, calls int) bool {
	onward := func(next ssa.Instruction, w ssa.Value) bool { return p.readsAddress(next, w, deep, calls) }
	switch user := user.(type) {
	case *ssa.UnOp, *ssa.Field, *ssa.Index:
		loaded := user.(ssa.Value)
		return !deep || !holdsSlice(loaded.Type()) || allUsers(loaded, onward)
	case *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Slice:
		return allUsers(user.(ssa.Value), onward)
	case *ssa.BinOp:
		return true
	case *ssa.Call:
		switch args := user.Call.Args; memory.Builtin(user.Common()) {
		case "len", "cap":
			return true
		case "copy", "append":
			slice, ok := v.Type().Underlying().(*types.Slice)
			return ok && args[0] != v && !holdsSlice(slice.Elem())
		}
		return calls > 0 && p.calleeOnlyReads(user, v, deep, calls-1)
	}
	return false
}

func (p *lowerer) calleeOnlyReads(site *ssa.Call, v ssa.Value, deep bool, calls int) bool {
	call := p.memory.Call(site.Common())
	if c := call.Contract; c != nil {
		return (c.Behavior == contract.Pure || c.Behavior == contract.Total) && len(call.Footprint.Confined) == len(c.Arguments)
	}
	// In a generic function, what is loaded may hold slices that its type does not show.
	if p.ownCallee(site) == nil || call.Callee.TypeParams().Len() > 0 {
		return false
	}
	onward := func(next ssa.Instruction, w ssa.Value) bool { return p.readsAddress(next, w, deep, calls) }
	for i, parameter := range call.Callee.Params {
		if call.Operands[i] == v && !allUsers(parameter, onward) {
			return false
		}
	}
	return true
}

func holdsSlice(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Slice:
		return true
	case *types.Array:
		return holdsSlice(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			if holdsSlice(field.Type()) {
				return true
			}
		}
	}
	return false
}

// fieldName returns the name of a field of the struct that t is or points to.
func fieldName(t types.Type, field int) string {
	if pointee := shape.Pointee(t); pointee != nil {
		t = pointee
	}
	return shape.Core(t).(*types.Struct).Field(field).Name()
}

func isBytes(t types.Type) bool {
	slice, ok := shape.Core(t).(*types.Slice)
	return ok && shape.ClassOf(slice.Elem()) == shape.Class(types.Byte)
}

func constantDatum(c *ssa.Const) *datum {
	if c.Value == nil {
		return nil
	}
	switch c.Value.Kind() {
	case constant.Bool:
		if constant.BoolVal(c.Value) {
			return &datum{number: num.I(1)}
		}
		return &datum{}
	case constant.String:
		text := constant.StringVal(c.Value)
		return &datum{number: num.I(int64(len(text))), text: &text}
	}
	// go/ssa folds a conversion between basic types, but keeps the old constant.
	if !shape.Is(c.Type(), types.IsInteger) {
		return &datum{unknown: true}
	}
	integer := constant.ToInt(c.Value)
	if n, exact := constant.Int64Val(integer); exact && integer.Kind() == constant.Int {
		return &datum{number: num.I(n)}
	}
	n, ok := num.ParseInt(integer.ExactString())
	return &datum{number: n, unknown: !ok}
}
