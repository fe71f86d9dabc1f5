package shape_test

import (
	"testing"

	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

func TestMembersNameEachLeaf(t *testing.T) {
	p := codetest.Build(t, "type T struct{ A int8; f float32; in struct{ S []int; t string }; B bool }")
	layout, typ := shape.NewLayout(p.Source.Sizes), p.Type("T").Type()
	members, end := shape.View{Layout: layout, Free: true, Capacities: true}.Variable(typ), int64(0)
	want := []string{"x.A", "len(x.in.S)", "cap(x.in.S)", "x.in.S", "len(x.in.t)", "x.in.t", "x.B"}
	if len(layout.Leaves(typ)) != len(want) {
		t.Fatalf("the leaves are %v", layout.Leaves(typ))
	}
	for i, leaf := range layout.Leaves(typ) {
		m := members("x", leaf.Offset, leaf.Size)
		if m.Name != want[i] || m.Free != (len(leaf.Path) == 1) || leaf.Offset < end {
			t.Errorf("%s at %d is %+v", want[i], leaf.Offset, m)
		}
		end = leaf.Offset + leaf.Size
	}
}

func TestAgree(t *testing.T) {
	for pair, want := range map[string]bool{
		"a S, b []int":             true,
		"a []T, b []U":             true,
		"a *list[T], b *list[U]":   true,
		"a []T, b []int":           false,
		"a N, b int8":              false,
		"a []N, b []T":             false,
		"a func(T), b func(int)":   false,
		"a *list[T], b *list[int]": false,
	} {
		p := codetest.Build(t, "type list[E any] struct{ next *list[E]; e E }; func f[T, U any, S ~[]int, N int8 | int16]("+pair+") {}")
		params := p.Func("f").Params
		if got := shape.NewLayout(p.Source.Sizes).Agree(params[0].Type(), params[1].Type()); got != want {
			t.Errorf("%s: got %v", pair, got)
		}
	}
}
