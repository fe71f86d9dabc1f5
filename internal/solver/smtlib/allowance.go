package smtlib

import (
	"errors"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sexp"
)

// Functions that call each other, and comparisons of ever longer sums, expand to far more than
// their text. So the steps outside queries are bounded by a linear function of the input's size.
const (
	baseAllowance = 1 << 27 // some ten million terms
	stepsPerToken = 1 << 9

	stepsPerInstance = 8 // for remembering a part of an expansion
)

// metered runs the work that e asks for, and refuses e if that takes more than the allowance.
func (el *elaborator) metered(e sexp.Expr, work func() error) (err error) {
	el.allowance += stepsPerToken * int64(e.Size())
	b := budget.Steps(el.allowance)
	cause := el.store.Metered(b, 0, func() { err = work() })
	el.allowance = max(el.allowance-b.Used(), 0)
	switch {
	case errors.Is(cause, budget.ErrOverrun):
		return refuse(e, "terms that expand to far more than the size of the input")
	case cause != nil:
		return refuse(e, "%v", cause)
	}
	return err
}
