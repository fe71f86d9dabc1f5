package golang

import (
	"cmp"
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// objects holds the memory that exists before any function runs.
type objects struct {
	layout *shape.Layout
	// isPublic reports whether code that is not lowered can name a variable.
	isPublic func(*ssa.Global) bool
	position func(token.Pos) cfg.Pos
	all      []*cfg.Object
	globals  map[*ssa.Global]*cfg.Object
	symbols  map[*cfg.Object]*ssa.Global
	texts    map[string]*cfg.Object
}

func newObjects(layout *shape.Layout, isPublic func(*ssa.Global) bool, position func(token.Pos) cfg.Pos) *objects {
	return &objects{
		layout: layout, isPublic: isPublic, position: position,
		globals: map[*ssa.Global]*cfg.Object{}, symbols: map[*cfg.Object]*ssa.Global{}, texts: map[string]*cfg.Object{},
	}
}

func (o *objects) add(object *cfg.Object) *cfg.Object {
	o.all = append(o.all, object)
	return object
}

// global returns the object of a package-level variable. Its name is the same in all packages.
func (o *objects) global(v *ssa.Global) *cfg.Object {
	if o.globals[v] == nil {
		t := shape.Pointee(v.Type())
		object := &cfg.Object{Name: v.String(), Pos: o.position(v.Pos()), Size: o.layout.Size(t), Public: o.isPublic(v), Members: shape.View{Layout: o.layout}.Variable(t)}
		o.globals[v], o.symbols[object] = o.add(object), v
	}
	return o.globals[v]
}

// text returns the object of a constant string's bytes.
func (o *objects) text(s string) *cfg.Object {
	if o.texts[s] == nil {
		o.texts[s] = o.add(textObject(s))
		o.texts[s].ReadOnly, o.texts[s].Mergeable = true, true
	}
	return o.texts[s]
}

func textObject(s string) *cfg.Object {
	object := &cfg.Object{Name: "a string", Size: int64(len(s)), Zeroed: true}
	if s != "" {
		object.Content = []cfg.Piece{{Size: object.Size, Bytes: s}}
	}
	return object
}

func byOffset(a, b cfg.Piece) int { return cmp.Compare(a.Offset, b.Offset) }

func (p *lowerer) isPublicVariable(v *ssa.Global) bool {
	whole := p.pkg.Pkg.Name() == "main" && p.options.Entry != ""
	return v.Pkg != p.pkg || token.IsExported(v.Name()) && !whole || p.uses.isLinked(v.Name()) || p.uses.foreign[v]
}
