package seal

import (
	"go/types"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

func find(p *codetest.Package) *Reach {
	return Find(p.Pkg, p.Source.Info, p.Functions, shape.NewLayout(p.Source.Sizes), func(*ssa.MakeInterface) bool { return false })
}

func TestPrivateTypes(t *testing.T) {
	for declarations, private := range map[string]bool{
		"func Get() int { return t{}.M() }":                                 true,
		"type Outer struct{ v t }":                                          true,
		"type Outer struct{ t }":                                            false,
		"type inner struct{ t }; var V inner":                               false,
		"type Alias = t":                                                    false,
		"func New() func() []t { return nil }":                              false,
		"type I interface{ M() map[int]*t }":                                false,
		"func box() any { return []t{} }":                                   false,
		"func call[E interface{ M() int }](e E) { e.M() }; var v = call[t]": false,
		"type list[E any] []E; var V list[t]":                               false,
	} {
		p := codetest.Build(t, "type t []int; func (t) M() int { return 0 }; "+declarations)
		if got := find(p).IsPrivate(p.Type("t").Object().(*types.TypeName)); got != private {
			t.Errorf("%s: private is %v", declarations, got)
		}
	}
}

func TestFields(t *testing.T) {
	for declarations, sealed := range map[string]bool{
		"":                                                   true,
		"type Outer struct{ p *t }":                          true,
		"type Outer struct{ v [1]t }":                        false,
		"type Outer struct{ P *t }":                          false,
		"type Outer struct{ *t }":                            false,
		"type Alias = t":                                     false,
		"var V map[int][]t":                                  false,
		"func Each(func(*t)) {}":                             false,
		"func box(p *t) any { return p }":                    false,
		"func open(v any) *t { return v.(*t) }":              false,
		"func address(p *t) *int { return &p.n }":            false,
		"func later(s []t) { defer clear(s) }":               false,
		"func id[E any](e E) E { return e }; var v = id[*t]": false,
		"type Outer struct{ p *t }; func (Outer) P() *t { panic(0) }": false,
	} {
		p := codetest.Build(t, "type t struct{ n int }; func get(p *t) int { return p.n }; "+declarations)
		if got := find(p).Fields(); (len(got) == 1) != sealed {
			t.Errorf("%s: sealed are %v", declarations, got)
		}
	}
}
