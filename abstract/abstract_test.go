package abstract_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/pincer/pincer/abstract"
)

func TestAlpha(t *testing.T) {
	const ints, bytes = "(declare-const x Int) (declare-const y Int)", "(declare-const x (_ BitVec 8)) (declare-const y (_ BitVec 8))"
	for _, c := range []struct {
		domain       abstract.Domain
		script, want string
	}{
		{abstract.Polyhedra, "", "true"},
		{abstract.Interval, "(declare-const p Bool) (assert (and p (not p)))", "false"},
		{abstract.Affine, ints + "(assert (= (* 2 x) (+ (* 4 y) 1)))", "false"},
		{abstract.Zone, ints + "(assert (or (= x (+ y 1)) (= x (+ y 4))))", "1 <= x - y <= 4"},
		{abstract.TCM, ints + "(assert (or (<= (+ x (* 3 y)) 2) (= (+ x (* 3 y)) 9)))", "x + 3*y <= 9"},
		{abstract.Polyhedra, ints + "(assert (and (<= 0 x 5) (= y (div x 2))))", "0 <= y <= 2\n0 <= x - 2*y <= 1"},
		{abstract.Polyhedra, "(declare-const |a b| Real) (assert (< 0.5 |a b|))", "|a b| > 1/2"},
		{abstract.Interval, bytes + "(assert (and (bvult x #x10) (= y (bvshl x #x02))))", "0 <= x <= 15\n0 <= y <= 60"},
		{abstract.Polyhedra, bytes + "(assert (and (bvult x #x10) (= y (bvshl x #x02))))", "0 <= x <= 15\ny == 4*x"},
		{abstract.Affine, bytes + "(assert (= (bvadd x x) (bvadd y y)))", "y == x (mod 128)"},
	} {
		for _, method := range []abstract.Method{abstract.Auto, abstract.Symba, abstract.Bilateral} {
			r, err := abstract.Alpha(t.Context(), strings.NewReader(c.script), abstract.Options{Domain: c.domain, Method: method})
			if err != nil {
				t.Fatal(err)
			}
			if !r.Met || r.Upper.String() != c.want || r.Lower.String() != c.want {
				t.Errorf("%s by %s of %s:\n%v\nmet = %v, want\n%s", c.domain, method, c.script, r.Upper, r.Met, c.want)
			}
		}
	}
}

func TestEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	small, large := valueOf(abstract.Interval, "(= x 1)"), valueOf(abstract.Interval, "(< 0 x 9)")
	if _, err := large.Contains(ctx, small); !errors.Is(err, abstract.ErrUndecided) {
		t.Errorf("Contains returns %v", err)
	}
	if r, err := small.Convert(ctx, abstract.Options{}); err != nil || r.Met || r.Upper.String() != "true" {
		t.Errorf("Convert returns %+v, %v", r, err)
	}
	if v, w, err := abstract.Reduce(ctx, small, large); err != nil || v.String() != small.String() || w.String() != large.String() {
		t.Errorf("Reduce returns %v, %v, %v", v, w, err)
	}
}

func TestSortsMustAgree(t *testing.T) {
	r, err := abstract.Alpha(t.Context(), strings.NewReader("(declare-const x Real)"), abstract.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := r.Upper.Contains(t.Context(), valueOf(abstract.Zone, "true")); err == nil {
		t.Error("a Real x is compared with an Int x")
	}
}
