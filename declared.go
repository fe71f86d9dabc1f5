package pincer

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

// declared weaves the contracts that a program with pointers declares into it.
type declared struct{ *cfg.Weaver }

// declare returns an error if a contract would make proofs vacuous.
func declare(ctx context.Context, p *cfg.Program) (declared, error) {
	if err := findContradiction(ctx, p); err != nil {
		return declared{}, err
	}
	return declared{cfg.NewWeaver(p, func() cfg.Indirect { return memory.Indirect(p) })}, nil
}

// settle analyzes the woven program, which lower brings into integer form. Callers first take all that
// functions ensure for granted. What is then not proved is taken away, until no proof rests on such a clause.
func (d declared) settle(ctx context.Context, options Options, lower func() job) findings {
	for d.Believe(); ; {
		d.Weave(true)
		j, proved := lower(), map[*cfg.Site]bool{}
		j.watch = func(result *prove.Result) {
			for _, c := range result.Checks {
				proved[c.Site] = c.Verdict == prove.Proved
			}
		}
		found := j.run(ctx, options)
		if !d.Doubt(func(site *cfg.Site) bool { return proved[site] }) {
			return found
		}
	}
}

// weaveUnproved weaves the program for an analysis that decides no checks, and so may rely on no body to keep its word.
func (d declared) weaveUnproved() { d.Weave(false) }

// findContradiction looks for clauses that are assumed without a check, and that nothing satisfies.
func findContradiction(ctx context.Context, p *cfg.Program) error {
	probes := &cfg.Program{PointerBits: p.PointerBits, BigEndian: p.BigEndian, Typed: p.Typed}
	faults := map[*cfg.Site]error{}
	for _, f := range p.Contracted() {
		assumed := f.Contract.Requires
		if !f.HasBody() {
			assumed = slices.DeleteFunc(slices.Concat(assumed, f.Contract.Ensures), func(c *cfg.Clause) bool { return c.Proved })
		}
		if len(assumed) == 0 {
			continue
		}
		probe := cfg.Probe(f, assumed)
		probes.Functions = append(probes.Functions, probe)
		for i, c := range assumed {
			others := ""
			if i > 0 {
				others = " together with the clauses before it"
			}
			faults[probe.Sites[i]] = textio.Errorf(c.Pos.File, int(c.Pos.Line), int(c.Pos.Column), "nothing satisfies %s%s", c.Text, others)
		}
	}
	if len(faults) == 0 {
		return nil
	}
	options := prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Contract: true}}
	for _, result := range prove.Analyze(ctx, memory.Lower(probes, memory.Options{}).Program, options) {
		for _, c := range result.Checks {
			if c.Verdict == prove.Proved {
				return faults[c.Site]
			}
		}
	}
	return nil
}

// trusts returns what a function takes on trust from functions without a body.
func (c *converter) trusts(f *cfg.Function) (list []report.Promise) {
	for _, t := range f.Trusts {
		list = append(list, report.Promise{Function: t.Callee, Position: c.position(t.Clause.Pos), Text: t.Clause.Text})
	}
	return list
}
