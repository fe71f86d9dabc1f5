package prove

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/contracts/records"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/tuning"
)

// Kept is what [Keep] has found of the records of a program.
type Kept struct {
	invariants []records.Invariant
	// proofs and the helpers that they call are there only for certificates.
	proofs  []*examiner
	helpers []*helper
}

// report adds each invariant to the result of a function that deals with it.
func (k *Kept) report(a *analysis, results []*Result) {
	for _, found := range k.invariants {
		home := slices.IndexFunc(results, func(r *Result) bool {
			return r.Function.Symbol == found.Home.Symbol && r.Function.Pos == found.Home.Pos
		})
		d := facts.Description{Predicate: domains.Predicate{Facts: found.Facts}}
		for _, field := range found.Fields {
			d.Names = append(d.Names, facts.Name{Text: field.Name, Values: records.Range(field)})
		}
		if d = facts.Tidy(budget.New(a.ctx, tuning.DescribeSteps), d); home >= 0 && len(d.Facts) > 0 {
			results[home].Invariants = append(results[home].Invariants, Invariant{Place: AtType, Pos: found.Pos, Name: found.Name, Description: d, Noise: facts.Sieve{}.Sift(d)})
		}
	}
}

// certify hands out a certificate for each function that had to prove a demand, and for each callee that it knew something of.
func (k *Kept) certify(a *analysis) {
	taken, called := map[string]int{}, map[*cfg.Function]bool{}
	write := func(f *cfg.Function, what string, fill func(*certificate.Script)) {
		for _, callee := range f.Callees() {
			called[callee] = true
		}
		identity := fmt.Sprintf("%q %q %q", f.Symbol, f.Name, filepath.Base(f.Pos.File))
		if taken[identity]++; a.Wanted != nil && !a.Wanted(f) {
			return
		}
		s := certificate.NewScript()
		s.Comment("Pincer's certificate that %q at %s:%d %s. Each check-sat answers unsat.", f.Name, filepath.Base(f.Pos.File), f.Pos.Line, what)
		s.Comment("The translation of memory into integers is trusted, and so are the points at which invariants of types are assumed and demanded.")
		s.Section("The code")
		s.Listing(f)
		s.Section("For all arguments")
		fill(s)
		hash := sha256.Sum256(fmt.Append(nil, identity, taken[identity]))
		if text := s.Finish(); text != nil && a.ctx.Err() == nil {
			a.Certify(fmt.Sprintf("types-%s-%x.smt2", safeName(f.Name), hash[:6]), text)
		}
	}
	for _, x := range k.proofs {
		write(x.F, "keeps the invariants of types", func(s *certificate.Script) {
			part := s.Justify(a.ctx, x.Encoder)
			for _, d := range x.demands {
				if d.IsOpen() {
					s.Comment("The check v%d demands %s.", d.Check, d.Text())
					part.Check(d.Check)
				}
			}
		})
	}
	for _, h := range slices.Backward(k.helpers) {
		if called[h.F] {
			write(h.F, "has the summary that those of types use", func(s *certificate.Script) {
				if part := s.Justify(a.ctx, h.Encoder); h.F.Exit != nil {
					part.Holds("on return", h.F.Exit.Finish(), whole(h.summary, h.F).Over(h.Ports()))
				}
			})
		}
	}
}
