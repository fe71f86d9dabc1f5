package prove

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/fixpoint/invariant"
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
)

// evidence is what a certificate needs of a function beyond its final state.
type evidence struct {
	file string
	// general is what was known for all arguments, before the callers had a say.
	general block.Knowledge
	// checks are those that the function has to decide, and early those that general proves.
	checks   []cfg.Value
	early    map[cfg.Value]bool
	rankings rankingProof
}

// keepEvidence records the end of the first pass.
func (u *unit) keepEvidence() {
	if u.Certify == nil {
		return
	}
	u.evidence.general = u.Knowledge
	u.evidence.general.Invariants = slices.Clone(u.Invariants)
	u.evidence.early = u.closedChecks()
}

func (u *unit) closedChecks() map[cfg.Value]bool {
	closed := map[cfg.Value]bool{}
	for _, v := range u.evidence.checks {
		closed[v] = true
	}
	for _, o := range u.open {
		delete(closed, o.check)
	}
	return closed
}

// certify hands out the certificates of the wanted functions.
func (r *run) certify() {
	if r.Certify == nil {
		return
	}
	taken := map[string]int{}
	for _, u := range r.units {
		f := u.source
		identity := fmt.Sprintf("%q %q %q", f.Symbol, f.Name, filepath.Base(f.Pos.File))
		taken[identity]++
		hash := sha256.Sum256(fmt.Append(nil, identity, taken[identity]))
		u.evidence.file = fmt.Sprintf("%s%s-%x.smt2", r.filePrefix, safeName(f.Name), hash[:6])
	}
	// A caller reads its callees, so none may be marked as skipped before all are done.
	sound := maps.Clone(r.unitOf)
	maps.DeleteFunc(sound, func(_ *cfg.Function, u *unit) bool { return u.skipped != "" })
	r.everywhere(func(u *unit) {
		if !u.isWanted() {
			return
		}
		// One that was interrupted would lack obligations.
		if text := u.certificate(sound); text != nil && r.ctx.Err() == nil {
			r.Certify(u.evidence.file, text)
		}
	})
}

const maxFileName = 80

// safeName returns a name that any file system and any shell take as it is.
func safeName(name string) string {
	words := strings.FieldsFunc(name, func(c rune) bool {
		return (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') && c != '_'
	})
	if name = strings.Join(words, "_"); name == "" {
		return "function"
	}
	return name[max(0, len(name)-maxFileName):]
}

// certificate returns the script of u. Sound holds the functions that were not skipped.
func (u *unit) certificate(sound map[*cfg.Function]*unit) []byte {
	s := certificate.NewScript()
	s.Comment("Pincer's certificate of %q at %s:%d. Each check-sat answers unsat.", u.source.Name, filepath.Base(u.source.Pos.File), u.source.Pos.Line)
	u.listPremises(s, sound)
	s.Section("The code, with small callees inlined")
	s.Listing(u.F)

	s.Section("For all arguments")
	general := block.NewEncoder(u.F, nil)
	general.Knowledge = u.evidence.general
	part := s.Justify(u.ctx, general, u.rangesOf)
	for _, v := range u.evidence.checks {
		if u.evidence.early[v] {
			part.Check(v)
		}
	}
	u.certifySummary(part)
	if !u.isEntered() && !u.context.inlined {
		return s.Finish()
	}

	s.Section("For the calls that can happen")
	part = s.Justify(u.ctx, u.Encoder, u.rangesOf)
	closed := u.closedChecks()
	for _, proof := range u.explored {
		if proof.invariants == nil {
			u.reprove(part, proof.checks)
		} else {
			part.Explored(proof.invariants, proof.checks)
		}
		for _, v := range proof.checks {
			delete(closed, v)
		}
	}
	for _, v := range u.evidence.checks {
		if closed[v] && (u.isEntered() || !u.pending[u.F.At(v).Site]) {
			part.Check(v)
		}
	}
	if u.isEntered() {
		u.certifyCalls(part, sound)
	}
	part = part.With(u.evidence.rankings.invariants)
	for _, claim := range u.evidence.rankings.claims {
		part.Claim(claim)
	}
	return s.Finish()
}

// reproveSteps is the budget for one nest or one check whose proof has to be found again.
const reproveSteps = 20_000_000

// reprove seeks invariants for checks that exploration proved with more states than it kept.
func (u *unit) reprove(part *certificate.Part, checks []cfg.Value) {
	var obligations []*obligation
	for _, v := range checks {
		obligations = append(obligations, &obligation{check: v, site: u.F.At(v).Site})
	}
	focus, s := u.focus(obligations, false), u.strategy()
	s.Level = invariant.Wide
	invariants := make([][]block.Relation, len(u.F.Loops))
	for _, nest := range u.F.Loops {
		if focus[nest] == nil {
			continue
		}
		for _, found := range invariant.Solve(budget.New(u.ctx, reproveSteps), u.Encoder, nest, focus[nest], s) {
			invariants[found.Loop.Index] = []block.Relation{found.Relation}
		}
	}
	part = part.With(invariants)
	for _, v := range checks {
		part.Reprove(budget.New(u.ctx, reproveSteps), v)
	}
}

// listPremises says what the obligations take from other certificates.
func (u *unit) listPremises(s *certificate.Script, sound map[*cfg.Function]*unit) {
	source := func(callee *unit) string {
		if callee == nil || !callee.isWanted() {
			return "ASSUMED, as this run does not certify it"
		}
		return "justified in " + callee.evidence.file
	}
	for _, f := range u.F.Callees() {
		if p := u.summaryOf(f).whole(f); !p.IsTrue() {
			s.Comment("When %q returns, %s: %s.", f.Name, portText(f, p), source(sound[f]))
		}
	}
	var origins []*unit
	for i := range u.F.Instrs {
		if owner := u.owner[u.F.Instrs[i].Site]; owner != nil && owner != u && !slices.Contains(origins, owner) {
			origins = append(origins, owner)
			s.Comment("The copied checks of %q that have no obligation here hold for all arguments, if proved: %s.", owner.source.Name, source(sound[owner.source]))
		}
	}
	if !u.isEntered() {
		s.Comment("No call of this function that was not inlined is reached: justified by its callers.")
	} else if entry := u.entryFacts(); !entry.IsTrue() {
		s.Comment("At each call that was not inlined, %s: justified by its callers.", portText(u.source, entry))
	}
}

// portText returns a predicate over the parameters and then the results of f.
func portText(f *cfg.Function, p block.Predicate) string {
	var names []string
	for i := range f.Params {
		names = append(names, fmt.Sprint("arg", i))
	}
	for i := range f.Results {
		names = append(names, fmt.Sprint("result", i))
	}
	return certificate.PredicateText(p, names)
}

// narrower returns that dimension d lies in r, but for what its type says.
func narrower(d int, r interval.Interval, t cfg.Type) []domains.Constraint {
	all := facts.Within(d, ranges.OfType(t))
	return slices.DeleteFunc(facts.Within(d, r), func(c domains.Constraint) bool { return c.Cmp(all[0]) == 0 || c.Cmp(all[1]) == 0 })
}

func never() block.Predicate { return block.Predicate{Facts: []domains.Constraint{domains.False()}} }

// whole returns all that the summary of f says as one predicate. The summary may be nil.
func (s *Summary) whole(f *cfg.Function) block.Predicate {
	if s == nil {
		return block.Predicate{}
	} else if !s.Returns {
		return never()
	}
	p := block.Predicate{Facts: slices.Clone(s.Facts), Cases: s.Cases}
	for i, r := range s.Results {
		p.Facts = append(p.Facts, narrower(s.Params+i, r, f.Results[i].Type)...)
	}
	return p
}

func (u *unit) certifySummary(part *certificate.Part) {
	if exit := u.F.Exit; exit != nil {
		dims := append(u.Params(), block.Dims(exit.Results)...)
		part.Holds("on return", exit.Finish(), block.Relation{Dims: dims, Predicate: u.summaryOf(u.source).whole(u.source)})
	}
}

// entryFacts returns all that the analysis of u takes as given of its parameters.
func (u *unit) entryFacts() block.Predicate {
	if !u.isEntered() {
		return never()
	}
	p := block.Predicate{Facts: slices.Clone(u.Entry.Facts), Cases: u.Entry.Cases}
	for i, param := range u.F.Params {
		p.Facts = append(p.Facts, narrower(i, u.Ranges.Of(u.F.Param(i)), param.Type)...)
	}
	return p
}

func (u *unit) certifyCalls(part *certificate.Part, sound map[*cfg.Function]*unit) {
	for i := range u.F.Instrs {
		in := &u.F.Instrs[i]
		if callee := sound[in.Callee]; callee != nil {
			what := fmt.Sprintf("at the call v%d of %q", i, in.Callee.Name)
			part.Holds(what, u.F.Before(cfg.Value(i)), block.Relation{Dims: block.Dims(in.Args), Predicate: callee.entryFacts()})
		}
	}
}
