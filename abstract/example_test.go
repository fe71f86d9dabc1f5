package abstract_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/pincer/pincer/abstract"
)

func ExampleAlpha() {
	script := `
		(declare-const x Int) (declare-const y Int)
		(assert (<= (- 5) x 5))
		(assert (= y (ite (< x 0) (- x) x)))`
	result, err := abstract.Alpha(context.Background(), strings.NewReader(script), abstract.Options{Domain: abstract.Polyhedra})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Upper)
	fmt.Println("best:", result.Met)
	// Output:
	// y <= 5
	// x - y <= 0
	// x + y >= 0
	// best: true
}

// valueOf abstracts a formula over the integers x and y.
func valueOf(domain abstract.Domain, formula string) *abstract.Value {
	script := "(declare-const x Int) (declare-const y Int) (assert " + formula + ")"
	result, err := abstract.Alpha(context.Background(), strings.NewReader(script), abstract.Options{Domain: domain})
	if err != nil {
		log.Fatal(err)
	}
	return result.Upper
}

func ExampleValue_Contains() {
	square := valueOf(abstract.Interval, "(and (<= 0 x 4) (<= 0 y 4))")
	triangle := valueOf(abstract.Polyhedra, "(and (<= 0 x) (<= 0 y) (<= (+ x (* 2 y)) 4))")
	fmt.Println(square.Contains(context.Background(), triangle))
	fmt.Println(triangle.Contains(context.Background(), square))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleReduce() {
	bounds := valueOf(abstract.Interval, "(and (<= 1 x 7) (<= 1 y 7))")
	residues := valueOf(abstract.Affine, "(and (= (mod x 4) 0) (= (mod y 2) 0))")
	bounds, residues, err := abstract.Reduce(context.Background(), bounds, residues)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(bounds)
	fmt.Println(residues)
	// Output:
	// x == 4
	// 2 <= y <= 6
	// x % 2^64 == 4
	// y % 2 == 0
}

func ExampleValue_Convert() {
	triangle := valueOf(abstract.Polyhedra, "(and (<= 0 x) (<= 0 y) (<= (+ x (* 2 y)) 5))")
	result, err := triangle.Convert(context.Background(), abstract.Options{Domain: abstract.Octagon})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Upper)
	// Output:
	// x >= 0
	// 0 <= y <= 2
	// x + y <= 5
}
