package sat

// Theory gives some variables a meaning. It follows the assignment by reading Trail.
//
// A conflict or an explanation is a list of literals that are all true now. The solver is done
// with the list before it calls the theory again.
type Theory interface {
	// NewLevel is called before each decision, and Backtrack after levels were undone.
	NewLevel()
	Backtrack(level int)

	// Propagate is called when the clauses imply nothing more. It may call Imply. Unless thorough,
	// more assumptions follow at once, and expensive work can wait for them.
	Propagate(thorough bool) (conflict []Lit, ok bool)

	// Explain returns the literals that made the theory call Imply with this tag.
	Explain(tag uint32) []Lit

	// Phase chooses between a literal that is about to be decided and its negation.
	Phase(saved Lit) Lit

	// Final judges a complete assignment. Unsat comes with a conflict. With Unknown the search
	// goes on, so the theory must have added something to it, or spent the budget.
	Final() (status Status, conflict []Lit)
}

// SetTheory attaches a theory, while there is no decision.
func (s *Solver) SetTheory(t Theory) { s.theory = t }

// Theory returns the theory that is attached, or nil.
func (s *Solver) Theory() Theory { return s.theory }

// Trail returns the true literals in the order they were assigned.
func (s *Solver) Trail() []Lit { return s.trail }

// Level returns the current decision level.
func (s *Solver) Level() int { return len(s.levels) }

// IsTrue reports whether l is true in the current partial assignment.
func (s *Solver) IsTrue(l Lit) bool { return s.values[l] > 0 }

// IsAssigned reports whether l has a value in the current partial assignment.
func (s *Solver) IsAssigned(l Lit) bool { return s.values[l] != 0 }

// Imply makes an unassigned literal true. The tag, below 2^30, is what Explain will be given.
func (s *Solver) Imply(l Lit, tag uint32) { s.assign(l, reason(tag)<<2|byTheory) }
