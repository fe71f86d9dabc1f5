package prove

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/refute"
)

// A runRecall saves what is found by running the code, which may read all that a function leads to. The nil one just does the work.
type runRecall struct {
	*recall
	// reaches covers the code of each group and of all that it calls, with what the problem says of that.
	reaches map[*group]memo.Key
}

func (r *recall) ofRuns(problem refute.Problem) *runRecall {
	if r == nil {
		return nil
	}
	reaches := map[*group]memo.Key{}
	for _, g := range r.a.groups {
		keys := []memo.Key{r.settings}
		for _, f := range g.members {
			var verdicts []bool
			for i := range f.source.Instrs {
				if site := f.source.Instrs[i].Site; site != nil {
					verdicts = append(verdicts, problem.Open(site), problem.Proved(site))
				}
			}
			p := r.pasts[f]
			keys = append(keys, r.memo.Hash([]*cfg.Function{p.body}, p.code, verdicts, problem.Leads(f.source)))
		}
		for _, callee := range g.callees {
			keys = append(keys, reaches[callee])
		}
		reaches[g] = r.memo.Hash(nil, keys)
	}
	return &runRecall{r, reaches}
}

// fromRuns returns what compute finds by running the code from an entry, given some further inputs.
func fromRuns[T any](r *runRecall, entry *cfg.Function, compute func() T, inputs ...any) (found T) {
	if r == nil {
		return compute()
	}
	key := r.memo.Hash(nil, append(inputs, entry, r.reaches[r.a.functionOf[entry].group])...)
	r.memo.Do(memo.Step{Inputs: key, State: []any{&found}}, func() { found = compute() })
	return found
}
