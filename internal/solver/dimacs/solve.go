package dimacs

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/term"
)

// Solve returns the lines of the answer: the cost ("o") if the problem is weighted, the status
// ("s"), and the model ("v"). A weighted problem that is cut short still gets its best model. The
// error is that of an outside solver.
func (p *Problem) Solve(b *budget.Budget, options driver.Options) (string, error) {
	s := term.NewStore()
	vars := make([]term.Term, p.Variables+1)
	var literals []term.Term
	clause := func(numbers []int32) term.Term {
		literals = literals[:0]
		for _, n := range numbers {
			v := &vars[max(n, -n)]
			if *v == term.None {
				*v = s.Fresh("x", term.Bool)
			}
			literals = append(literals, s.Iff(*v, s.Bool(n > 0)))
		}
		return s.Or(literals...)
	}
	problem := driver.New(s, options)
	defer problem.Close()
	for _, hard := range p.Hard {
		problem.Assert(clause(hard))
	}
	softs := make([]maxsmt.Soft, len(p.Soft))
	for i, soft := range p.Soft {
		softs[i] = maxsmt.Soft{Formula: clause(soft.Literals), Weight: soft.Weight.Rat()}
		problem.AssertSoft("", softs[i])
	}
	outcome := problem.Check(b, driver.Lex)
	switch m := outcome.Model; {
	case outcome.Status == sat.Unsat:
		return "s UNSATISFIABLE\n", nil
	case m == nil:
		return "s UNKNOWN\n", outcome.Err
	case !p.Weighted:
		return "s SATISFIABLE\n" + valueLine(m, vars), nil
	case outcome.Status == sat.Sat:
		return fmt.Sprintf("o %s\ns OPTIMUM FOUND\n%s", maxsmt.Cost(m, softs), valueLine(m, vars)), nil
	default:
		return fmt.Sprintf("c lower bound %s\no %s\ns SATISFIABLE\n%s", outcome.Optima[0].Lower, maxsmt.Cost(m, softs), valueLine(m, vars)), outcome.Err
	}
}

func valueLine(m *term.Model, vars []term.Term) string {
	var line strings.Builder
	line.WriteString("v ")
	for n := 1; n < len(vars); n++ {
		if vars[n] == term.None || !m.Holds(vars[n]) {
			line.WriteByte('-')
		}
		line.WriteString(strconv.Itoa(n) + " ")
	}
	return line.String() + "0\n"
}
