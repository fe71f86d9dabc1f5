package seal

import (
	"testing"

	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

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
		if got := Fields(p.Pkg, p.Source.Info, p.Functions, shape.NewLayout(p.Source.Sizes)); (len(got) == 1) != sealed {
			t.Errorf("%s: sealed are %v", declarations, got)
		}
	}
}
