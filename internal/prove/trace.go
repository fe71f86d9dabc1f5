package prove

import (
	"fmt"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts"
	"github.com/pincer/pincer/internal/fixpoint"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/internal/transformers/block"
)

// A trace records the work on one function. The nil trace records nothing.
type trace struct {
	strings.Builder
	last string // state
}

func (t *trace) attempt(name string, goals, proved int, steps int64) {
	if t != nil && goals > 0 {
		fmt.Fprintf(t, "  attempt %s: %d tried, %d proved, %d steps\n", name, goals, proved, steps)
	}
}

func (t *trace) work(name string, steps int64) {
	if t != nil && steps > 0 {
		fmt.Fprintf(t, "  %s: %d steps\n", name, steps)
	}
}

func (t *trace) state(place string, step fixpoint.Step, steps int64, d facts.Description) {
	// A widening that is still delayed changes nothing.
	if text := textio.Printable(d.String()); text != t.last || step != fixpoint.Widened {
		fmt.Fprintf(t, "    %s, %s after %d steps: %s\n", place, step, steps, text)
		t.last = text
	}
}

// loops returns what records the states of a prover's loops.
func (t *trace) loops(p *prover) func(fixpoint.Step, int64, *cfg.Loop, block.Relation) {
	if t == nil {
		return nil
	}
	return func(step fixpoint.Step, steps int64, loop *cfg.Loop, r block.Relation) {
		line := loop.Head.LoopPos.Line
		t.state(fmt.Sprintf("loop b%d at line %d", loop.Head.Index, line), step, steps, p.scopes.At(p.Ranges, loop.Head, line).Verbatim(r))
	}
}

// watchSummaries returns what records the drafts of some functions' summaries.
func watchSummaries(functions []*function) func(fixpoint.Step, int64, int, contracts.Draft) {
	return func(step fixpoint.Step, steps int64, i int, draft contracts.Draft) {
		if f := functions[i]; f.trace != nil {
			f.trace.state("exit", step, steps, facts.OfPorts(f.source, draft.Summary(), false))
		}
	}
}
