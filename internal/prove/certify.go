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
	"github.com/pincer/pincer/internal/prove/certificate"
	"github.com/pincer/pincer/internal/prove/facts"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/transformers/template"
	"github.com/pincer/pincer/internal/tuning"
)

// evidence is what a certificate needs of a function beyond its final state.
type evidence struct {
	file string
	// general is what was known for all arguments, before the callers had a say, and early the checks that it proves.
	general  *block.Encoder
	early    []cfg.Value
	rankings rankingProof
}

// A certifier hands out the certificates of the wanted functions.
type certifier struct {
	*analysis
	// sound holds the functions that were not skipped. A caller reads its callees, so
	// a failure while certifying must not show in it.
	sound map[*cfg.Function]*function
}

func newCertifier(a *analysis) certifier {
	c := certifier{a, maps.Clone(a.functionOf)}
	maps.DeleteFunc(c.sound, func(_ *cfg.Function, f *function) bool { return f.skipped != "" })
	return c
}

func (c certifier) run() {
	if c.Certify == nil {
		return
	}
	taken := map[string]int{}
	for _, f := range c.functions {
		identity := fmt.Sprintf("%q %q %q", f.source.Symbol, f.source.Name, filepath.Base(f.source.Pos.File))
		taken[identity]++
		hash := sha256.Sum256(fmt.Append(nil, identity, taken[identity]))
		f.evidence.file = fmt.Sprintf("%s%s-%x.smt2", c.filePrefix, safeName(f.source.Name), hash[:6])
	}
	c.everywhere(func(f *function) {
		if !f.wanted && !(f.source.Hidden && slices.ContainsFunc(f.originals, func(o *function) bool { return o.wanted })) {
			return
		}
		// One that was interrupted would lack obligations.
		if text := c.certificate(f); text != nil && c.ctx.Err() == nil {
			c.Certify(f.evidence.file, text)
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

// certificate returns the script of f.
func (c certifier) certificate(f *function) []byte {
	s := certificate.NewScript()
	s.Comment("Pincer's certificate of %q at %s:%d. Each check-sat answers unsat.", f.source.Name, filepath.Base(f.source.Pos.File), f.source.Pos.Line)
	s.Comment("The code below has integers in place of memory. That translation, with its points-to analysis, is trusted.")
	c.listPremises(s, f)
	s.Section("The code, with small callees inlined")
	s.Listing(f.F)

	s.Section("For all arguments")
	part := s.Justify(f.ctx, f.evidence.general)
	for _, v := range f.evidence.early {
		part.Check(v)
	}
	if exit := f.F.Exit; exit != nil {
		part.Holds("on return", exit.Finish(), whole(c.summaryOf(f.source), f.source).Over(f.Ports()))
	}
	if !f.isEntered() && !f.inlined.Load() {
		return s.Finish()
	}

	s.Section("For the calls that can happen")
	part = s.Justify(f.ctx, f.Encoder)
	closed := f.closed()
	for _, proof := range f.explored {
		if proof.invariants == nil {
			reprove(part, f, proof.checks)
		} else {
			part.Explored(proof.invariants, proof.checks)
		}
		closed = slices.DeleteFunc(closed, func(v cfg.Value) bool { return slices.Contains(proof.checks, v) })
	}
	for _, v := range closed {
		if f.isEntered() || !f.pending[f.F.At(v).Site] {
			part.Check(v)
		}
	}
	if f.isEntered() {
		c.certifyCalls(part, f)
	}
	part = part.With(f.evidence.rankings.invariants)
	for _, claim := range f.evidence.rankings.claims {
		part.Claim(claim)
	}
	return s.Finish()
}

// reprove seeks invariants for checks that exploration proved with more states than it kept.
func reprove(part *certificate.Part, f *function, checks []cfg.Value) {
	var obligations []*obligation
	for _, v := range checks {
		obligations = append(obligations, &obligation{check: v, site: f.F.At(v).Site})
	}
	s := f.search()
	s.Level = template.Wide
	part = part.With(s.Solve(budget.New(f.ctx, 2*tuning.ReproveSteps), f.Encoder, f.farFocus(obligations)))
	for _, v := range checks {
		part.Reprove(budget.New(f.ctx, tuning.ReproveSteps), v)
	}
}

// listPremises says what the obligations take from other certificates.
func (c certifier) listPremises(s *certificate.Script, f *function) {
	source := func(callee *function) string {
		if callee == nil || !callee.wanted {
			return "ASSUMED, as this run does not certify it"
		}
		return "justified in " + callee.evidence.file
	}
	for _, callee := range f.F.Callees() {
		if p := whole(c.summaryOf(callee), callee); !p.IsTrue() {
			s.Comment("When %q returns, %s: %s.", callee.Name, facts.OfPorts(callee, *p, true), source(c.sound[callee]))
		}
	}
	var origins []*function
	for i := range f.F.Instrs {
		if owner := c.owner[f.F.Instrs[i].Site]; owner != nil && owner != f && !slices.Contains(origins, owner) {
			origins = append(origins, owner)
			s.Comment("The copied checks of %q that have no obligation here hold for all arguments, if proved: %s.", owner.source.Name, source(c.sound[owner.source]))
		}
	}
	if !f.isEntered() {
		s.Comment("No call of this function that was not inlined is reached: justified by its callers.")
	} else if entry := entryFacts(f); !entry.IsTrue() {
		s.Comment("At each call that was not inlined, %s: justified by its callers.", facts.OfPorts(f.source, block.Summary{Predicate: entry}, true))
	}
}

// narrower returns that dimension d lies in r, but for what its type says.
func narrower(d int, r interval.Interval, t cfg.Type) []domains.Constraint {
	all := domains.Within(d, ranges.OfType(t))
	return slices.DeleteFunc(domains.Within(d, r), func(c domains.Constraint) bool { return c.Cmp(all[0]) == 0 || c.Cmp(all[1]) == 0 })
}

// whole returns a summary of f whose predicate alone says all that s does, which may be nil.
func whole(s *block.Summary, f *cfg.Function) *block.Summary {
	if s == nil {
		return &block.Summary{}
	} else if !s.Returns {
		return &block.Summary{Predicate: domains.Never()}
	}
	all := *s
	for i, r := range s.Results {
		all.Facts = slices.Concat(all.Facts, narrower(s.Params+i, r, f.Results[i].Type))
	}
	return &all
}

// entryFacts returns all that the analysis of f takes as given of its parameters.
func entryFacts(f *function) domains.Predicate {
	if !f.isEntered() {
		return domains.Never()
	}
	p := domains.Predicate{Facts: slices.Clone(f.Entry.Facts), Cases: f.Entry.Cases}
	for i, param := range f.F.Params {
		p.Facts = append(p.Facts, narrower(i, f.Ranges.Of(f.F.Param(i)), param.Type)...)
	}
	return p
}

func (c certifier) certifyCalls(part *certificate.Part, f *function) {
	for i := range f.F.Instrs {
		in := &f.F.Instrs[i]
		if callee := c.sound[in.Callee]; callee != nil {
			what := fmt.Sprintf("at the call v%d of %q", i, in.Callee.Name)
			part.Holds(what, f.F.Before(cfg.Value(i)), block.Relation{Dims: block.Dims(in.Args), Predicate: entryFacts(callee)})
		}
	}
}
