package budget

import "errors"

// ErrOverrun says that work was cut off because it went on after its budget had run out.
var ErrOverrun = errors.New("too many steps")

// cutOff is the panic that unwinds to the Enforce of one signal.
type cutOff struct {
	signal *signal
	cause  error
}

// Enforce runs work, and cuts it off if it spends grace more steps after b has run out. So a phase
// that has no way to stop halfway, such as building a term, only needs to count its steps.
//
// Work that is cut off leaves what it was changing unfit for use. The error is ErrOverrun, or the
// cause that was given to Abort.
func (b *Budget) Enforce(grace int64, work func()) (err error) {
	if b == nil {
		work()
		return nil
	}
	s := b.signal
	outer, outerGrace := s.enforced, s.grace
	s.enforced, s.grace = b, grace
	defer func() {
		s.enforced, s.grace = outer, outerGrace
		if r := recover(); r != nil {
			c, ok := r.(cutOff)
			if !ok || c.signal != s {
				panic(r)
			}
			err = c.cause
		}
	}()
	work()
	return nil
}

// Abort cuts off the work that Enforce is running on b, and does nothing if there is none.
func (b *Budget) Abort(cause error) {
	if b != nil && b.signal.enforced != nil {
		panic(cutOff{b.signal, cause})
	}
}

// overdraw notes the steps since the last poll.
func (s *signal) overdraw(steps int64) {
	if b := s.enforced; b != nil && (s.canceled || b.Left() == 0) {
		if s.grace -= steps; s.grace < 0 {
			b.Abort(ErrOverrun)
		}
	}
}
