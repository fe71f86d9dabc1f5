package golang

import (
	"fmt"
	"go/types"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/machine/golang/vm"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// value reads an argument, or a part of one. The role is that of its texts and lists.
func (s *script) value(r *recipe, n *search.Node, role search.Role) value {
	switch {
	case types.IsInterface(r.typ):
		return s.interfaceValue(r, n, role)
	case r.class != nil && s.depth >= tuning.MakerDepth:
		return s.zero(r)
	case r.class != nil:
		return s.use(s.make(r.class, n, false, search.Particular), r)
	}
	return s.literal(r, n, role)
}

// use returns the value of a variable, or its address.
func (s *script) use(v *variable, r *recipe) value {
	wantsPointer, result := !types.Identical(r.typ, v.named), value{cells: []vm.Cell{v.cell}}
	if !wantsPointer && !types.IsInterface(v.named) {
		result.cells = s.vm.Load(v.cell, r.vm)
	}
	if s.text != nil {
		result.text = s.mention(v, wantsPointer)
	}
	return result
}

// say returns a value, with its text if that is needed.
func (s *script) say(text func() string, cells ...vm.Cell) value {
	if s.text == nil {
		return value{cells: cells}
	}
	return value{cells, text()}
}

func (s *script) zero(r *recipe) value {
	text := func() string { return "nil" }
	switch r.typ.Underlying().(type) {
	case *types.Struct, *types.Array:
		text = func() string { return s.typeText(r.typ) + "{}" }
		s.mustName(r)
	case *types.Basic:
		text = func() string { return "0" }
	}
	s.t.Misuse()
	return s.say(text, s.vm.Zero(r.vm)...)
}

func (s *script) mustName(r *recipe) {
	if !r.isNameable {
		panic(stopNoWay)
	}
}

// within returns the role of the parts of something that has a role.
func within(role search.Role) search.Role {
	if role == search.Passed {
		return search.Data
	}
	return role
}

func (s *script) literal(r *recipe, n *search.Node, role search.Role) value {
	s.vm.Spend(tuning.NativeCost)
	switch t := r.typ.Underlying().(type) {
	case *types.Basic:
		return s.basic(r, n, role)
	case *types.Slice:
		if s.mustName(r); types.Identical(t.Elem(), types.Typ[types.Byte]) {
			return s.bytes(r, n, role)
		}
		items, length := s.t.List(n, role)
		if len(items) > 0 && s.holdsLiterals(t) {
			s.t.Misuse()
		}
		cells, texts := s.values(s.recipeOf(t.Elem()), items, within(role))
		return s.say(func() string { return s.composite(r, texts) }, s.vm.Slice(length, cells))
	case *types.Array:
		return s.array(r, t, n, within(role))
	case *types.Map:
		return s.entries(r, t, n, within(role))
	case *types.Struct:
		return s.fields(r, t, n)
	case *types.Pointer:
		if r.isNameable {
			return s.say(func() string { return "new(" + s.typeText(t.Elem()) + ")" }, s.vm.New(s.vm.Zero(s.vm.TypeOf(t.Elem()))...))
		}
	case *types.Signature:
		if s.isNameable(t) {
			return s.say(func() string { return s.stubText(t) }, s.vm.Stub(t))
		}
	}
	return s.zero(r)
}

// holdsLiterals reports whether a list is one of structs that no function makes, or of lists of them. That is no data.
func (s *script) holdsLiterals(t *types.Slice) bool {
	if inner, ok := types.Unalias(t.Elem()).(*types.Slice); ok {
		return s.holdsLiterals(inner)
	}
	return s.recipeOf(t.Elem()).isPlainZero
}

func (s *script) values(r *recipe, nodes []*search.Node, role search.Role) (cells []vm.Cell, texts []string) {
	for _, n := range nodes {
		v := s.value(r, n, role)
		if cells = append(cells, v.cells...); s.text != nil {
			texts = append(texts, v.text)
		}
	}
	return cells, texts
}

func (s *script) composite(r *recipe, texts []string) string {
	return s.typeText(r.typ) + "{" + strings.Join(texts, ", ") + "}"
}

func (s *script) basic(r *recipe, n *search.Node, role search.Role) value {
	switch {
	case is(r.typ, types.IsString):
		bytes, length, first := s.t.Text(n, role)
		return s.say(func() string { return strconv.Quote(string(bytes)) }, s.vm.Text(bytes, length, first, false).OrNil())
	case is(r.typ, types.IsBoolean):
		v := s.t.Flags(n, 1)
		return s.say(func() string { return strconv.FormatBool(v.N != 0) }, vm.Number(v))
	case is(r.typ, types.IsFloat):
		return s.float(r, n, role)
	case !is(r.typ, types.IsInteger):
		return s.zero(r)
	case len(r.constants) > 0 && s.isVisible(r.constants[0]):
		// The last choice is a number that may have no name.
		if n.Field(0).Choice(2, search.Data) == 0 {
			return s.constant(r, n.Field(1))
		}
		n = n.Field(1)
		s.t.Misuse()
	}
	typ := r.vm.Integer()
	if role != search.Data || typ.Width != 8 {
		role = search.Particular
	}
	v := s.t.Number(n, typ, role)
	return s.say(func() string {
		if typ.Signed {
			return strconv.FormatInt(v.N, 10)
		}
		return strconv.FormatUint(uint64(v.N), 10)
	}, vm.Number(v))
}

// constant reads one of the constants of a type, or some of them if they are flags.
func (s *script) constant(r *recipe, n *search.Node) value {
	if r.mask == 0 {
		c := r.constants[n.Choice(len(r.constants), search.Data)]
		return s.say(func() string { return s.qualified(c) }, vm.Cell{N: numberOf(c)})
	}
	v := s.t.Flags(n, r.mask)
	return s.say(func() string {
		var names []string
		for _, c := range r.constants {
			if v.N&numberOf(c) != 0 {
				names = append(names, s.qualified(c))
			}
		}
		if names == nil {
			return "0"
		}
		return strings.Join(names, "|")
	}, vm.Number(v))
}

// float reads one of a few numbers. In a list they are data, as measurements are.
func (s *script) float(r *recipe, n *search.Node, role search.Role) value {
	all := [...]float64{0, 1, 2, -1, 0.5, 3, 100, 1e-9, 1e30, -1e30, 50, math.NaN(), math.Inf(1), math.Inf(-1)}
	if role != search.Data {
		role = search.Particular
	}
	f := all[n.Choice(len(all), role)]
	if math.IsNaN(f) || math.IsInf(f, 0) {
		s.mustName(r)
	}
	return s.say(func() string {
		call := fmt.Sprintf("Inf(%d)", int(math.Copysign(1, f)))
		if math.IsNaN(f) {
			call = "NaN()"
		} else if !math.IsInf(f, 0) {
			return strconv.FormatFloat(f, 'g', -1, 64)
		}
		if call = s.qualifier("math", "math") + call; types.Identical(r.typ, types.Typ[types.Float64]) {
			return call
		}
		return s.typeText(r.typ) + "(" + call + ")"
	}, vm.Float(r.vm, f))
}

func (s *script) bytes(r *recipe, n *search.Node, role search.Role) value {
	bytes, length, first := s.t.Text(n, role)
	return s.say(func() string {
		text := s.typeText(r.typ) + "(" + strconv.Quote(string(bytes)) + ")"
		if len(bytes) > 16 && strings.Count(string(bytes), string(bytes[:1])) == len(bytes) {
			text = fmt.Sprintf("%s(%sRepeat(%q, %d))", s.typeText(r.typ), s.qualifier("strings", "strings"), string(bytes[:1]), len(bytes))
		}
		if !s.roomy {
			text += fmt.Sprintf("[:%d:%[1]d]", len(bytes))
		}
		return text
	}, s.vm.Text(bytes, length, first, s.roomy))
}

func (s *script) array(r *recipe, t *types.Array, n *search.Node, role search.Role) value {
	s.mustName(r)
	var items []*search.Node
	for i := 0; t.Len() <= tuning.ArrayItems && i < int(t.Len()); i++ {
		items = append(items, n.Field(i))
	}
	cells, texts := s.values(s.recipeOf(t.Elem()), items, role)
	if items == nil {
		cells = s.vm.Zero(r.vm)
	}
	for len(texts) > 0 && texts[len(texts)-1] == "0" {
		texts = texts[:len(texts)-1]
	}
	return s.say(func() string { return s.composite(r, texts) }, cells...)
}

func (s *script) entries(r *recipe, t *types.Map, n *search.Node, role search.Role) value {
	s.mustName(r)
	made := s.vm.NewMap()
	var texts []string
	items, _ := s.t.List(n, role)
	for _, item := range items {
		key, element := s.value(s.recipeOf(t.Key()), item.Field(0), role), s.value(s.recipeOf(t.Elem()), item.Field(1), role)
		if !s.vm.Insert(made, r.vm, key.cells, element.cells) {
			panic(stopNoWay)
		} else if s.text != nil {
			texts = append(texts, key.text+": "+element.text)
		}
	}
	return s.say(func() string { return s.composite(r, texts) }, made)
}

// fields reads the exported ones of a struct that hold numbers and texts, or lists or structs of such.
func (s *script) fields(r *recipe, t *types.Struct, n *search.Node) value {
	s.mustName(r)
	cells := s.vm.Zero(r.vm)
	var texts []string
	for i := range t.NumFields() {
		if !t.Field(i).Exported() || !isPlain(t.Field(i).Type(), 0) || !s.recipeOf(t.Field(i).Type()).isNameable {
			continue
		}
		v := s.literal(s.recipeOf(t.Field(i).Type()), n.Field(i), search.Particular)
		if _, isSlice := t.Field(i).Type().Underlying().(*types.Slice); isSlice {
			v.cells[0] = v.cells[0].OrNil()
		}
		if copy(cells[r.vm.Offset(i):], v.cells); s.text != nil && slices.ContainsFunc(v.cells, func(c vm.Cell) bool { return !c.IsNil() }) {
			texts = append(texts, t.Field(i).Name()+": "+v.text)
		}
	}
	return s.say(func() string { return s.composite(r, texts) }, cells...)
}

func isPlain(t types.Type, depth int) bool {
	switch t := t.Underlying().(type) {
	case *types.Slice:
		return depth < 2 && isPlain(t.Elem(), depth+1)
	case *types.Struct:
		return true
	}
	return is(t, types.IsBoolean|types.IsInteger|types.IsFloat|types.IsString)
}

// interfaceValue reads a stream, or the choice of a type and a value of that, or else what a function returns.
func (s *script) interfaceValue(r *recipe, n *search.Node, role search.Role) value {
	hasMakers := r.class != nil && (len(r.makers) > 0 || !r.class.isForeign && len(r.class.makers) > 0)
	switch {
	case r.stream != noStream:
		return s.streamValue(r.stream, n)
	case s.depth >= tuning.MakerDepth || len(r.boxed) == 0 && !hasMakers:
		return s.zero(r)
	case len(r.boxed) == 0 || hasMakers && n.Field(0).Choice(2, search.Data) == 0:
		return s.use(s.make(r.class, n.Field(1), false, search.Particular), r)
	}
	held := s.recipeOf(r.boxed[n.Field(2).Choice(len(r.boxed), search.Data)])
	v := s.value(held, n.Field(3), within(role))
	return s.say(func() string {
		if _, isBasic := held.typ.Underlying().(*types.Basic); isBasic && held.typ != held.typ.Underlying() {
			return s.typeText(held.typ) + "(" + v.text + ")"
		}
		return v.text
	}, s.vm.Box(held.vm, v.cells...))
}

func (s *script) streamValue(kind stream, n *search.Node) value {
	path, name := "strings", "NewReader"
	bytes, length, first := []byte(nil), search.Value{}, search.Shadow(0)
	if kind == buffer {
		path, name = "bytes", "NewBufferString"
	} else {
		bytes, length, first = s.t.Text(n, search.Data)
	}
	f, ok := s.vm.Lookup(path, name).(*types.Func)
	if !ok {
		panic(stopNoWay)
	}
	results := f.Signature().Results()
	made := s.vm.Call(s.vm.Function(f, nil), s.vm.TypeOf(results), s.vm.Text(bytes, length, first, false))
	return s.say(func() string {
		if kind == buffer {
			return "new(" + s.qualifier(path, path) + "Buffer)"
		}
		return fmt.Sprintf("%s%s(%q)", s.qualifier(path, path), name, string(bytes))
	}, s.vm.Box(s.vm.TypeOf(results.At(0).Type()), made...))
}
