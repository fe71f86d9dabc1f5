// Package facts states invariants in the source's names, in few and readable facts.
package facts

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

// A Name is a dimension as the source spells it.
type Name struct {
	Text    string // empty for a value that the source has no name for
	Values  interval.Interval
	Product bool
}

// A Description is a predicate over names.
type Description struct {
	Names []Name
	domains.Predicate
	Unreachable bool
}

// A Scope names the values at one point.
type Scope struct {
	F        *cfg.Function
	Ranges   *ranges.Ranges
	At       cfg.Point
	Bindings []cfg.Binding
	// Line is the point's. A variable that no later line reads serves as a name
	// only if there is no other.
	Line int32
}

// Scopes finds the scopes of a function's blocks, on demand.
type Scopes struct {
	f        *cfg.Function
	names    *cfg.Names
	bindings map[*cfg.Block][]cfg.Binding
	first    map[cfg.Value]string
}

// NewScopes returns the scopes of f.
func NewScopes(f *cfg.Function) *Scopes { return &Scopes{f: f} }

// Bindings returns the source's variables at the start of a block.
func (s *Scopes) Bindings(b *cfg.Block) []cfg.Binding {
	if s.names == nil {
		s.names, s.bindings = cfg.NewNames(s.f), map[*cfg.Block][]cfg.Binding{}
	}
	found, ok := s.bindings[b]
	if !ok {
		found = s.names.AtStart(b)
		s.bindings[b] = found
	}
	return found
}

// FirstName returns that of the first variable that is bound to v, or "".
func (s *Scopes) FirstName(v cfg.Value) string {
	if s.first == nil {
		s.first = map[cfg.Value]string{}
		for i := len(s.f.Instrs) - 1; i >= 0; i-- {
			if in := &s.f.Instrs[i]; in.Op == cfg.OpBind && in.Variable.Name != "" {
				s.first[in.Args[0]] = in.Variable.Name
			}
		}
	}
	return s.first[v]
}

// At returns the scope after the phis of a block, which is on a line.
func (s *Scopes) At(r *ranges.Ranges, b *cfg.Block, line int32) Scope {
	return Scope{F: s.f, Ranges: r, At: s.f.AfterPhis(b), Bindings: s.Bindings(b), Line: line}
}

// Within returns the scope at any point, which is on a line.
func (s *Scopes) Within(r *ranges.Ranges, at cfg.Point, line int32) Scope {
	scope := s.At(r, at.Block, line)
	if at == scope.At {
		return scope
	}
	scope.At = at
	scope.Bindings = slices.DeleteFunc(slices.Clone(scope.Bindings), func(b cfg.Binding) bool { return b.Variable.Momentary })
	for v := at.Block.First; v < at.Next; v++ {
		in := s.f.At(v)
		if in.Op != cfg.OpBind || in.Variable.Momentary {
			continue
		}
		// Of two variables with one name, which is in scope cannot be told within a block.
		switch i := slices.IndexFunc(scope.Bindings, func(b cfg.Binding) bool { return b.Variable.Name == in.Variable.Name }); {
		case i < 0:
			scope.Bindings = append(scope.Bindings, cfg.Binding{Variable: in.Variable, Value: in.Args[0]})
		case scope.Bindings[i].Variable == in.Variable:
			scope.Bindings[i].Value = in.Args[0]
		default:
			scope.Bindings[i] = cfg.Binding{Variable: &cfg.Variable{Name: in.Variable.Name}}
		}
	}
	scope.Bindings = slices.DeleteFunc(scope.Bindings, func(b cfg.Binding) bool { return b.Value == cfg.None })
	return scope
}

// Before returns the scope just before a loop.
func (s *Scopes) Before(r *ranges.Ranges, loop *cfg.Loop) Scope {
	scope := s.At(r, loop.Head, loop.Head.LoopPos.Line)
	scope.At, scope.Bindings = loop.Entry().Finish(), s.names.AtEnd(loop.Entry())
	return scope
}

// Verbatim returns a relation as it stands, with the graph's names where the source has none.
func (s Scope) Verbatim(r block.Relation) Description {
	d := Description{Predicate: r.Predicate}
	for _, dim := range r.Dims {
		var factors []string
		for v := range dim.Values() {
			factors = append(factors, cmp.Or(s.Name(v), fmt.Sprint("v", v)))
		}
		d.Names = append(d.Names, Name{Text: strings.Join(factors, "*")})
	}
	return d
}

// OfPorts returns a predicate over the dimensions of a summary of f. It numbers the ports that have no name, or all.
func OfPorts(f *cfg.Function, s block.Summary, numbered bool) Description {
	d := Description{Predicate: s.Predicate}
	for i, port := range slices.Concat(f.Params, f.Results) {
		if numbered || port.Name == "" {
			if port.Name = fmt.Sprint("arg", i); i >= len(f.Params) {
				port.Name = fmt.Sprint("result", i-len(f.Params))
			}
		}
		d.Names = append(d.Names, Name{Text: port.Name})
	}
	for _, factors := range s.Products {
		d.Names = append(d.Names, ProductOf(domains.Select(d.Names, factors)))
	}
	return d
}

// Name returns the name of the variable that best names v, or "".
func (s Scope) Name(v cfg.Value) string {
	if variable := s.Variable(v); variable != nil {
		return variable.Name
	}
	return ""
}

// Variable returns the variable that best names v, or nil.
func (s Scope) Variable(v cfg.Value) *cfg.Variable {
	var best *cfg.Variable
	for _, b := range s.Bindings {
		if b.Value == v && s.reads(b) && (best == nil || best.LastLine < s.Line && b.Variable.LastLine >= s.Line) {
			best = b.Variable
		}
	}
	return best
}

// reads reports whether the variable's type shows the value as the number that it is.
func (s Scope) reads(b cfg.Binding) bool {
	return b.Variable.Name != "" && ranges.OfType(b.Variable.Type).Includes(s.Ranges.At(b.Value, s.At))
}

// A describer collects constraints over the values of a scope.
type describer struct {
	Scope
	Description
	dims []block.Dim // for each name; an alias has the zero Dim
}

// Describe states what the relations and the ranges say of the subjects, and of
// the values that those are related to.
func (s Scope) Describe(b *budget.Budget, subjects []cfg.Value, relations []block.Relation) Description {
	if !s.Ranges.Reaches(s.At) {
		return Description{Unreachable: true}
	}
	d := &describer{Scope: s}
	for _, v := range subjects {
		d.dim(block.Dim{Value: v})
	}
	for _, r := range relations {
		for _, dim := range r.Dims {
			d.dim(dim)
		}
		renamed := r.Rename(func(j int) int { return d.dim(r.Dims[j]) })
		if d.Facts = append(d.Facts, renamed.Facts...); renamed.Cases != nil {
			d.Cases = renamed.Cases
		}
	}
	for i, dim := range d.dims {
		if !dim.IsProduct() {
			d.Facts = append(d.Facts, domains.Within(i, s.Ranges.At(dim.Value, s.At))...)
		}
	}
	d.addAliases()
	return Tidy(b, d.Description)
}

func (d *describer) dim(dim block.Dim) int {
	if i := slices.Index(d.dims, dim); i >= 0 {
		return i
	}
	var factors []Name
	for v := range dim.Values() {
		factors = append(factors, d.name(v))
	}
	name := factors[0]
	if dim.IsProduct() {
		name = ProductOf(factors)
	}
	d.dims, d.Names = append(d.dims, dim), append(d.Names, name)
	return len(d.dims) - 1
}

// ProductOf returns the name of a product, which has no text unless all factors do.
func ProductOf(factors []Name) Name {
	product := Name{Values: interval.Of(1, 1), Product: true}
	var texts []string
	for _, factor := range factors {
		texts, product.Values = append(texts, factor.Text), product.Values.Mul(factor.Values)
	}
	if slices.Sort(texts); texts[0] != "" {
		product.Text = strings.Join(texts, "*")
	}
	return product
}

func (d *describer) name(v cfg.Value) Name {
	if variable := d.Variable(v); variable != nil {
		return Name{Text: variable.Name, Values: ranges.OfType(variable.Type)}
	}
	return Name{Values: ranges.OfType(d.F.At(v).Type)}
}

// addAliases adds the variables that are still read, and that hold a constant
// or a value that is shown under another name.
func (d *describer) addAliases() {
	constants := 0
	for _, b := range d.Bindings {
		if b.Variable.LastLine < d.Line || !d.reads(b) {
			continue
		}
		same, self := slices.Index(d.dims, block.Dim{Value: b.Value}), domains.Var(len(d.dims))
		switch in := d.F.At(b.Value); {
		case same >= 0 && d.Names[same].Text != b.Variable.Name:
			d.Facts = append(d.Facts, domains.Equal(self.Sub(domains.Var(same)), num.Int{}))
		case same < 0 && in.Op == cfg.OpConst && constants < tuning.ShownConstants:
			d.Facts = append(d.Facts, domains.Equal(self, in.Const))
			constants++
		default:
			continue
		}
		d.dims = append(d.dims, block.Dim{})
		d.Names = append(d.Names, Name{Text: b.Variable.Name, Values: ranges.OfType(b.Variable.Type)})
	}
}
