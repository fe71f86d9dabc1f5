package solver_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/pincer/pincer/solver"
)

func Example() {
	p := solver.New(solver.Options{})
	x, y := p.Int("x"), p.Int("y")
	p.Assert(x.Le(p.Const(8)), x.Add(y).Le(p.Const(10)))
	p.Maximize(x)
	p.Maximize(y)

	result, err := p.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Optima, result.Model.Value(x.Mul(y)).RatString())
	// Output: sat [8 2] 16
}

// Each objective is optimized on its own. An optimum may be infinite, or not attained.
func ExamplePriority_box() {
	p := solver.New(solver.Options{Priority: solver.Box})
	r := p.Real("r")
	p.Assert(p.Term("(< (* 2 r) 5)"))
	p.Maximize(r)
	p.Minimize(r)

	result, err := p.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Optima)
	// Output: [5/2-e -oo]
}

func ExamplePriority_pareto() {
	p := solver.New(solver.Options{Priority: solver.Pareto})
	x, y := p.Int("x"), p.Int("y")
	p.Assert(p.Term("(and (>= x 0) (>= y 0) (<= (+ x (* 2 y)) 4))"))
	p.Maximize(x)
	p.Maximize(y)

	var front []string
	for {
		result, err := p.Solve(context.Background())
		if err != nil || result.Status != solver.Sat {
			break
		}
		front = append(front, fmt.Sprint(result.Optima))
	}
	slices.Sort(front)
	fmt.Println(front)
	// Output: [[0 2] [2 1] [4 0]]
}

func ExampleProblem_AssertSoft() {
	p := solver.New(solver.Options{})
	tea, coffee, cake := p.Bool("tea"), p.Bool("coffee"), p.Bool("cake")
	p.Assert(p.AtMost(2, tea, coffee, cake), cake.Implies(tea))
	p.AssertSoft(tea, 1, "regret")
	p.AssertSoft(coffee, 3, "regret")
	p.AssertSoft(cake, 5, "regret")

	result, err := p.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Optima, result.Model.Holds(coffee))
	// Output: [3] false
}

func ExampleProblem_Term() {
	p := solver.New(solver.Options{})
	b := p.BitVec("b", 8)
	p.Assert(p.Term("(= (bvand $1 #x0f) #x05)", b))
	p.Minimize(b.Signed())

	result, err := p.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Optima)
	// Output: [-123]
}

func ExampleProblem_Solve_core() {
	p := solver.New(solver.Options{})
	x, low, high, other := p.Int("x"), p.Bool("low"), p.Bool("high"), p.Bool("other")
	p.Assert(low.Implies(x.Lt(p.Const(0))), high.Implies(p.Const(9).Lt(x)))

	result, err := p.Solve(context.Background(), low, other, high)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Core)
	// Output: unsat [low high]
}

func ExampleProblem_Function() {
	p := solver.New(solver.Options{})
	p.DeclareSort("Task")
	cost := p.Function("cost", "Task", "Int")
	plan, task := p.Var("plan", "(Array Int Task)"), p.Var("task", "Task")
	first := plan.Select(p.Const(0))
	p.Assert(plan.Eq(plan.Store(p.Const(0), task)), cost(task).Le(p.Const(9)))
	p.Maximize(cost(first))

	result, err := p.Solve(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Optima, result.Model.Text(plan))
	// Output: [9] ((as const (Array Int Task)) Task!val!0)
}

func ExampleRun() {
	script := `
		(declare-const n Int)
		(assert (and (> n 0) (= (* n n) 1369)))
		(check-sat)
		(get-value (n))`
	if err := solver.Run(context.Background(), strings.NewReader(script), os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// sat
	// ((n 37))
}
