package prove

import (
	"encoding/json"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/transformers/block"
)

// newKeepMemo returns the memo of a keeper, or nil. Its functions are made anew for each look, and have no names.
func (k *keeper) newKeepMemo() *memo.Memo {
	m := k.newMemo(nil)
	if m != nil {
		m.IgnorePlaces()
		standIn(m, block.Summaries(k.summaryOf))
	}
	return m
}

// learn sets the encoder of f by some work, which may read the one before, the summaries of the callees and more inputs,
// and may spend the budget. What is dropped depends on other functions, so the cache holds no more of a look than this.
func (x *examiner) learn(f *cfg.Function, work func() *block.Encoder, inputs ...any) {
	// Without the cache too, since a callee's summary depends on when it is first asked for.
	var summaries []*block.Summary
	for _, callee := range f.Callees() {
		summaries = append(summaries, x.summaryOf(callee))
	}
	if x.memo == nil {
		x.Encoder = work()
		return
	}
	if x.Encoder == nil {
		x.code = x.memo.Digest(f)
	}
	stored, _ := json.Marshal(summaries) // as an imported one may have been
	scope, before, steps := []*cfg.Function{f}, x.budget.Used(), int64(0)
	key := x.memo.Hash(scope, append(inputs, x.hash(x.memo), x.code, x.Encoder, stored, x.budget.Left())...)
	_, restored := x.memo.Do(memo.Step{Inputs: key, State: []any{&x.Encoder, &steps}, Scope: scope}, func() {
		x.Encoder = work()
		steps = x.budget.Used() - before
	})
	if restored {
		x.budget.Spend(steps)
	}
}
