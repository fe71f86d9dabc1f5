package record

import (
	"go/types"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// find returns the record of a type t with a field n, among some declarations.
func find(t *testing.T, declarations string) *Type {
	p := codetest.Build(t, `import "unsafe"; var _ unsafe.Pointer; type t struct{ n, m int }; func (*t) M() {}; `+declarations)
	return Find(Package{
		Types: p.Pkg, Info: p.Source.Info, Layout: shape.NewLayout(p.Source.Sizes), Functions: p.Functions,
		Declared: func(*types.TypeName) bool { return false }, Tag: func(shape.Leaf) cfg.Tag { return cfg.Tag{} },
	}).Types[0]
}

func TestZeroValues(t *testing.T) {
	for declarations, zero := range map[string]bool{
		"func f() *t { return &t{n: 1} }":                 false,
		"func f(p *t) { *p = t{n: 1} }":                   false,
		"type Outer struct{ p *t }":                       false,
		"func New() interface{ M() } { return &t{n: 1} }": false,
		"func New() *t { return nil }":                    true,
		"type Outer struct{ v t }":                        true,
		"func f() any { return &t{n: 1} }":                true,
		"func f(s []t) {}":                                true,
		"func f(m map[int]struct{ v t }) {}":              true,
		"func f(c chan t) {}":                             true,
		"func f() t { return t{} }":                       true,
		"func f(x any) t { v, _ := x.(t); return v }":     true,
		"var v t":     true,
		"type Twin t": true,
		"func id[E any](e E) E { return e }; var v = id[*t]":                  true,
		"type u struct{ P *t }; func f() any { return &u{} }":                 true,
		"func f() func() t { var z t; v := z; return func() t { return v } }": true,
	} {
		if got := len(find(t, declarations).Initial) > 0; got != zero {
			t.Errorf("%s: zero is %v", declarations, got)
		}
	}
}

func TestSharedFields(t *testing.T) {
	for declarations, shared := range map[string]bool{
		"func f(p *t) { p.n++ }":                                                        false,
		"func f(p *t) *int { return &p.m }":                                             false,
		"func f(p *int) unsafe.Pointer { return unsafe.Pointer(p) }":                    false,
		"func f(p *t) *int { return &p.n }":                                             true,
		"type twin struct{ n, m int }; func f(p *twin) *int { return &p.n }":            true,
		"func f(p *t) unsafe.Pointer { return unsafe.Pointer(&p.m) }":                   true,
		"func f(p unsafe.Pointer) *struct{ v *t } { return (*struct{ v *t })(p) }":      true,
		"func f[E any](p *E) unsafe.Pointer { return unsafe.Pointer(p) }; var v = f[t]": true,
	} {
		if got := find(t, declarations).Fields[0].Shared; got != shared {
			t.Errorf("%s: shared is %v", declarations, got)
		}
	}
}
