package prove

import (
	"encoding/json"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/fixpoint/loops"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/transformers/block"
)

// newKeepMemo returns the memo of a keeper, or nil. Its functions are made anew for each look, and have no names.
func (s *settings) newKeepMemo() *memo.Memo {
	m := s.newMemo(nil)
	if m != nil {
		m.IgnorePlaces()
		standIn[block.Summaries](m, nil)
	}
	return m
}

// solve returns the invariants of some loops, which is most of a keeper's work. A slice has filled the encoder's
// index before, so this changes nothing but the budget.
func (x *examiner) solve(focus loops.Focus) [][]block.Relation {
	var found struct {
		invariants [][]block.Relation
		steps      int64
	}
	b := x.budget.Sub(x.RefineSteps)
	work := func() { found.invariants, found.steps = x.search(x.F).Solve(b, x.Encoder, focus), b.Used() }
	if x.memo == nil {
		work()
		return found.invariants
	}
	var summaries []*block.Summary
	for _, callee := range x.F.Callees() {
		summaries = append(summaries, x.summaryOf(callee))
	}
	stored, _ := json.Marshal(summaries) // as an imported one may have been
	inputs := x.memo.Hash([]*cfg.Function{x.F}, x.hash(x.memo), x.memo.Digest(x.F), x.Encoder, stored, focus, b.Left())
	if _, restored := x.memo.Do(memo.Step{Inputs: inputs, State: []any{&found}}, work); restored {
		b.Spend(found.steps)
	}
	return found.invariants
}
