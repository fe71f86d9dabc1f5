package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
)

// Assume puts into the program what its analysis needs once no guess is dropped any more: the tells
// before reads, and all that bears on declared facts. It stays there until restore is called.
func (p *Plan) Assume() (restore func()) {
	functions, sites := p.program.Functions, map[*cfg.Function][]*cfg.Site{}
	clear(p.sites)
	for _, q := range p.probes {
		// A function that only reads shows no check that its callers have seen to.
		for fact := range q.declared.members() {
			if q.to != &q.invariant || !q.changes[q.f] && !q.active().has(fact) {
				continue
			}
			if site, isNew := p.siteOf(q, fact); isNew {
				sites[q.f] = append(sites[q.f], site)
			}
		}
	}
	remove := p.insert(func(q *probe) set {
		switch q.to {
		case nil:
			return q.active() & (q.declared | q.tiedTo(q.read, q.active()))
		case &q.invariant:
			return q.active() & q.declared
		}
		return 0
	})
	hidden, plain := map[*cfg.Function]bool{}, map[*cfg.Function][]*cfg.Site{}
	for f, more := range sites {
		hidden[f], plain[f] = f.Hidden, f.Sites
		f.Hidden, f.Sites = false, slices.Concat(f.Sites, more) // no check is dropped
	}
	for _, r := range p.program.Records {
		if len(r.Declared) > 0 {
			p.program.Functions = append(slices.Clip(p.program.Functions), p.declarationOf(r))
		}
	}
	return func() {
		for f := range sites {
			f.Hidden, f.Sites = hidden[f], plain[f]
		}
		remove()
		p.program.Functions = functions
	}
}

// tiedTo returns those of some facts that lead to the given fields, directly or through each other.
func (s *subject) tiedTo(fields, facts set) (tied set) {
	for more := s.about(fields) & facts; more != tied; more = s.about(s.fieldsOf(tied)) & facts {
		tied = more
	}
	return tied
}

// Finish is given the integer form of the program as [Plan.Assume] left it, and turns the probes there into assumptions and checks.
func (p *Plan) Finish(program *cfg.Program) {
	for _, f := range program.Functions {
		if slices.ContainsFunc(f.Instrs, func(in cfg.Instr) bool { return in.Site == p.site }) {
			p.knowSizes(f)
			p.realize(f, func(e *cfg.Editor, q *probe, fact int, holds func() cfg.Value) {
				site, _ := p.siteOf(q, fact)
				e.Insert(cfg.Instr{Op: cfg.OpCheck, Site: site, Args: []cfg.Value{holds()}})
			})
		}
	}
}

// knowSizes lets the checks of a function have all attempts, if it is told of the size of an object that outside code passes.
func (p *Plan) knowSizes(f *cfg.Function) {
	tellsSize := func(in cfg.Instr) bool {
		q := p.probeAt(&in)
		return q != nil && slices.ContainsFunc(slices.Collect(q.fieldsOf(q.carried).members()), func(i int) bool { return q.Fields[q.fields[i]].Unit > 0 })
	}
	if !slices.ContainsFunc(f.Instrs, tellsSize) {
		return
	}
	for i := range f.Instrs {
		if in := &f.Instrs[i]; in.Op == cfg.OpCheck && in.Origin == cfg.Foreign {
			in.Origin = cfg.Approximation
		}
	}
}
