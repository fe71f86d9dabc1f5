package golang

import (
	"errors"
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Meaning is that of a name which is no variable: an integer type, or a constant of the type.
type Meaning struct {
	Type   cfg.Type
	IsType bool `json:",omitempty"`
	// Value is the length if IsString is set.
	Value    num.Int
	IsString bool `json:",omitempty"`
}

// A clauseScope gives the names of one clause their meaning. In the clause's own package it looks
// them up and records them. Importers go by the record, since go vet shows them no unexported constant.
type clauseScope struct {
	*storage
	clause   *clause.Builder
	home     *types.Package
	declared *Declared
	// view has no scope in an importer.
	view  viewpoint
	bound map[string]clause.Operand
	// next is the first parameter of the test that is not bound.
	next int
}

func (p *lowerer) newClauseScope(b *clause.Builder, home *types.Package, declared *Declared) *clauseScope {
	l := &storage{frame: &frame{emitter: &emitter{lowerer: p, b: b.Builder}}}
	return &clauseScope{storage: l, clause: b, home: home, declared: declared, bound: map[string]clause.Operand{}}
}

// bind gives the next parameters of the test, as a value of type t, those of the names that are still free.
func (s *clauseScope) bind(t types.Type, names ...string) {
	value := clauseValue{clauseScope: s, operand: operand{typ: t}}
	for range s.layout.Leaves(t) {
		value.operand.leaves, s.next = append(value.operand.leaves, s.b.Param(s.next)), s.next+1
	}
	for _, name := range names {
		if visible(name) != "" && s.bound[name] == nil {
			s.bound[name] = value
		}
	}
}

func (s *clauseScope) Name(name string) (clause.Operand, error) {
	if value := s.bound[name]; value != nil {
		return value, nil
	}
	return s.resolve(name)
}

func (s *clauseScope) Type(name string) (cfg.Type, bool) {
	if typeName, ok := s.lookup(name).(*types.TypeName); ok && s.bound[name] == nil {
		if hull, common, ok := s.layout.Integer(typeName.Type()); ok && hull == common {
			s.declared.Names[name] = Meaning{Type: hull, IsType: true}
		}
	}
	return s.declared.Names[name].Type, s.declared.Names[name].IsType
}

// lookup returns what a name or a qualified name means in the clause's own package, or nil.
func (s *clauseScope) lookup(name string) types.Object {
	if s.view.scope == nil {
		return nil
	}
	first, second, qualified := strings.Cut(name, ".")
	object := s.view.lookup(first)
	if !qualified {
		return object
	}
	if object = object.(*types.PkgName).Imported().Scope().Lookup(second); object == nil || !object.Exported() {
		return nil
	}
	return object
}

func (s *clauseScope) resolve(name string) (clause.Operand, error) {
	switch object := s.lookup(name).(type) {
	case *types.PkgName:
		return qualifier{clauseScope: s, name: name}, nil
	case *types.Var:
		s.declared.Local = true
		global := s.objects.global(s.pkg.Prog.Package(object.Pkg()).Var(object.Name()))
		return s.variable(object.Type(), place{pointer: s.b.Address(global), step: variableStep}), nil
	case *types.Const:
		meaning, ok := meaningOf(object.Val())
		if !ok {
			return nil, fmt.Errorf("%s is not an integer", name)
		}
		s.declared.Names[name] = meaning
	case nil:
	default:
		return nil, fmt.Errorf("%s is not a variable or a constant", name)
	}
	isMember := func(other string) bool { return strings.HasPrefix(other, name+".") }
	switch meaning, known := s.declared.Names[name]; {
	case known && meaning.IsString:
		length := s.b.Const(meaning.Type, meaning.Value)
		return clauseValue{clauseScope: s, operand: operand{types.Typ[types.String], s.sequence(types.Typ[types.String], length, cfg.None, cfg.None)}}, nil
	case known:
		return s.clause.Number(s.b.Const(meaning.Type, meaning.Value)), nil
	case slices.ContainsFunc(slices.Collect(maps.Keys(s.declared.Names)), isMember):
		return qualifier{clauseScope: s, name: name}, nil
	}
	return nil, fmt.Errorf("%s is not declared here", name)
}

func meaningOf(value constant.Value) (m Meaning, ok bool) {
	switch value.Kind() {
	case constant.Bool:
		if m.Type = cfg.Bool(); constant.BoolVal(value) {
			m.Value = num.I(1)
		}
		return m, true
	case constant.String:
		m.IsString, value = true, constant.MakeInt64(int64(len(constant.StringVal(value))))
	}
	if value = constant.ToInt(value); value.Kind() != constant.Int {
		return m, false
	}
	m.Value, ok = num.ParseInt(value.ExactString())
	m.Type = cfg.Signed(m.Value.BitLen() + 2)
	return m, ok
}

// A qualifier is the name of an imported package.
type qualifier struct {
	*clauseScope
	name string
}

func (q qualifier) misused() error                             { return errors.New(q.name + " is a package") }
func (q qualifier) Member(name string) (clause.Operand, error) { return q.resolve(q.name + "." + name) }
func (q qualifier) Scalar() (cfg.Value, error)                 { return cfg.None, q.misused() }
func (q qualifier) Target() (clause.Operand, error)            { return nil, q.misused() }
func (q qualifier) Element(cfg.Value) (clause.Operand, error)  { return nil, q.misused() }
func (q qualifier) Measure(string) (cfg.Value, error)          { return cfg.None, q.misused() }

// A clauseValue is a variable at a place if that has a pointer, and otherwise the leaves of a value.
type clauseValue struct {
	*clauseScope
	operand operand
	at      place
}

func (s *clauseScope) variable(t types.Type, at place) clauseValue {
	return clauseValue{s, operand{typ: t}, at}
}

func (v clauseValue) lacks(what string) error {
	return fmt.Errorf("a value of type %s %s", types.TypeString(v.operand.typ, types.RelativeTo(v.home)), what)
}

func (v clauseValue) get(part shape.Part) cfg.Value {
	if v.at.pointer != cfg.None {
		v.operand.leaves = v.read(v.at, v.operand.typ)
	}
	return v.partOf(v.operand, part)
}

func (v clauseValue) has(part shape.Part) bool {
	return shape.Find(v.layout.Leaves(v.operand.typ), nil, part) >= 0
}

// address returns where a struct or an array lies, if it has no leaves of its own.
func (v clauseValue) address() cfg.Value {
	if v.at.pointer == cfg.None && v.layout.IsIndirect(v.operand.typ) {
		return v.operand.leaves[0]
	}
	return v.at.pointer
}

func (v clauseValue) Scalar() (cfg.Value, error) {
	switch {
	case v.has(shape.Scalar):
		return v.get(shape.Scalar), nil
	case v.has(shape.Handle):
		return v.get(shape.Handle), nil
	case v.has(shape.Length):
		return cfg.None, v.lacks("cannot be compared in a clause; compare its len")
	}
	return cfg.None, v.lacks("is no integer, condition or pointer")
}

func (v clauseValue) Target() (clause.Operand, error) {
	if shape.Pointee(v.operand.typ) == nil {
		return nil, v.lacks("is not a pointer")
	}
	return v.followed(), nil
}

// followed returns what v points to, or v if it is no pointer.
func (v clauseValue) followed() clauseValue {
	if shape.Pointee(v.operand.typ) == nil {
		return v
	}
	pointer := v.get(shape.Handle)
	v.clause.Need(v.b.Not(v.isNull(pointer)))
	return v.variable(shape.Pointee(v.operand.typ), place{pointer: pointer})
}

func (v clauseValue) Member(name string) (clause.Operand, error) {
	object, path, _ := types.LookupFieldOrMethod(v.operand.typ, true, v.home, name)
	if _, isField := object.(*types.Var); !isField {
		return nil, v.lacks("has no field " + name)
	}
	for _, i := range path {
		v = v.followed().fieldAt(i)
	}
	return v, nil
}

func (v clauseValue) fieldAt(i int) clauseValue {
	step, t := v.layout.FieldOf(v.operand.typ, i), shape.Core(v.operand.typ).(*types.Struct).Field(i).Type()
	if whole := v.address(); whole != cfg.None {
		return v.variable(t, place{pointer: v.b.Field(whole, step.Offset), step: step.Key})
	}
	field := v.variable(t, place{})
	for j, leaf := range v.layout.Leaves(v.operand.typ) {
		if leaf.Path[0] == step {
			field.operand.leaves = append(field.operand.leaves, v.operand.leaves[j])
		}
	}
	return field
}

func (v clauseValue) Element(index cfg.Value) (clause.Operand, error) {
	t := v.operand.typ
	if elementType(t) == nil && !shape.Is(t, types.IsString) {
		return nil, v.lacks("has no elements that a clause can read")
	}
	length, _ := v.Measure("len")
	v.clause.Need(v.and(v.notNegative(index), v.b.Lt(index, length)))
	index = v.b.Convert(v.layout.Int(), index)
	if shape.Is(t, types.IsString) {
		return v.clause.Number(v.character(v.get(shape.Data), index)), nil
	}
	start := place{step: shape.Element}
	if shape.Array(t) == nil {
		start.pointer = v.get(shape.Data)
	} else if start.pointer = v.followed().address(); start.pointer == cfg.None {
		return nil, v.lacks("has no elements that a clause can read")
	}
	return v.variable(elementType(t), v.element(start, index, elementType(t))), nil
}

func (v clauseValue) Measure(function string) (cfg.Value, error) {
	switch array := shape.Array(v.operand.typ); {
	case function != "len" && function != "cap":
		return cfg.None, errors.New("a clause can call only len, cap, min and max")
	case array != nil:
		return v.number(array.Len()), nil
	case function == "len" && v.has(shape.Length):
		return v.get(shape.Length), nil
	case function == "cap" && v.has(shape.Capacity):
		return v.get(shape.Capacity), nil
	}
	return cfg.None, v.lacks("has no " + function + " that a clause can read")
}
