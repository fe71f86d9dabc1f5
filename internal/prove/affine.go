package prove

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/prove/ara"
	"github.com/pincer/pincer/internal/transformers/alpha"
	"github.com/pincer/pincer/internal/transformers/block"
)

// abstractEdges begins the affine-relation analysis, which stands in for the loop invariants and
// the summarizer of the other domains.
func (u *unit) abstractEdges() {
	u.relations = ara.New(u.budget.Sub(u.budget.Left()/2), u.Encoder, ara.Branches(u.F, u.source), alpha.Options{Method: u.Method, K: u.K})
}

// relate makes the affine relations the loops' invariants. They are solved again if the
// summaries or the entry facts have changed since the last time.
func (u *unit) relate(changed bool) {
	if changed || !u.relations.Solved() {
		u.relations.Absorb(u.budget.Sub(u.budget.Left() / 2))
	}
	for _, loop := range u.F.Loops {
		if r := u.relations.Invariant(loop); !r.IsTrue() {
			u.Invariants[loop.Index] = []block.Relation{r}
		}
	}
}

// describeRelations returns the affine relations at each loop, and at each branch that has any.
func (u *unit) describeRelations() []Invariant {
	var found []Invariant
	branches := ara.Branches(u.F, u.source)
	for _, b := range u.F.Blocks {
		if b.LoopPos.IsValid() {
			found = append(found, Invariant{Place: AtLoop, Pos: b.LoopPos, Description: u.relations.AtLoop(b), Best: u.relations.Best()})
		}
		if _, shown := slices.BinarySearchFunc(branches, b, func(x, y *cfg.Block) int { return x.Index - y.Index }); !shown {
			continue
		}
		if d := u.relations.AtBranch(b); !d.IsTrue() {
			found = append(found, Invariant{Place: AtBranch, Pos: b.EndPos, Description: d, Best: u.relations.Best()})
		}
	}
	return found
}
