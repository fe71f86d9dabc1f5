// Package records finds what the fields of a record, or the variables of a program, keep between calls.
//
// It guesses facts from what the checks need, and puts *probes* into the program with pointers: those that
// demand a fact of an instance, and those that tell it. Once the program is in integer form, a prover
// drops each fact that a demand may fail, until none does. What is left is the greatest inductive set.
//
// # Soundness
//
// An instance is *exposed* unless it is a new object to which nothing else points yet. A *station* is a point
// of a function, with those facts that all exposed instances have there. The invariant itself is the station of
// every point at which other code can look: where outside code runs or is returned to, where a panic may
// unwind, and where an instance is copied. No other station has a fact that the invariant lacks.
//
// At any point of a function, the walk knows the last station, the instances that were *written* since, and
// those that are *excused*: the parameters, and what was written or passed on before that station. It keeps:
//
//  1. An exposed instance that is not written has the facts of the last station.
//  2. One that is not excused either has the facts of the invariant.
//
// So a fact is told only of an instance while no other is written, which might be the same one. A station
// demands its facts of the written instances, and of the excused ones where the last station lacks them. An
// instance ceases to be written or excused only by a demand for the invariant, or for a callee's stations
// that has it as a parameter. Each tell thus rests on demands that lie earlier in the run, and no fact can
// be the first one to fail. Without data races, threads take turns only where outside code runs.
package records

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/domains"
)

// A set holds facts of a subject, or its fields, by their indexes.
type set uint64

const setSize = 64

func single(i int) set       { return 1 << i }
func (s set) has(i int) bool { return s>>i&1 != 0 }
func (s set) count() int     { return bits.OnesCount64(uint64(s)) }

func (s set) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
			s &= s - 1
		}
	}
}

// A fact may hold of every instance.
type fact struct {
	// The dimensions of a guess are the fields of its subject.
	guess    domains.Constraint
	declared *cfg.Declared
	fields   set
	// stronger holds the guesses of the same form with a tighter constant.
	stronger set
}

// A subject is some fields of a record, with the facts that tie them together.
type subject struct {
	*record
	fields []int // those of the record
	facts  []fact
	// wanted holds the facts that a check asks for, and declared those that are never dropped.
	wanted, declared set
	invariant        station

	// By function: whether it or a callee deals with the fields, and writes them.
	touches, changes map[*cfg.Function]bool
	entries, exits   map[*cfg.Function]*station
}

// about returns the facts that speak of any of some fields.
func (s *subject) about(fields set) (facts set) {
	for i, f := range s.facts {
		if f.fields&fields != 0 {
			facts |= single(i)
		}
	}
	return facts
}

func (s *subject) fieldsOf(facts set) (fields set) {
	for i := range facts.members() {
		fields |= s.facts[i].fields
	}
	return fields
}

// A station is a point with the facts that are still taken to hold there.
type station struct {
	of    *subject
	facts set
}

func (s *subject) newStation() *station { return &station{s, s.invariant.facts} }

func (t *station) holds() set { return t.facts & t.of.invariant.facts }

// drop gives up facts. Once no check has a use for the rest, those go too.
func (t *station) drop(facts set) {
	s := t.of
	if t != &s.invariant {
		t.facts &^= facts
	} else if t.facts &^= facts &^ s.declared; t.facts&s.wanted == 0 {
		t.facts = 0
	}
}

// A Plan holds the guesses about a program, and its probes.
type Plan struct {
	program *cfg.Program
	records map[*cfg.Record]*record
	// subjects are in the order of their records.
	subjects  []*subject
	statics   *statics
	calls     *calls
	privacies map[*cfg.Function]privacy

	probes []*probe
	placed map[*cfg.Function][]*probe
	// site is that of every probe, and sites has those of the declared checks.
	site  *cfg.Site
	sites map[siteKey]*cfg.Site
	// unchecked holds the declared clauses that no subject has, each with the reason.
	unchecked map[*cfg.Clause]string
}

// A record is one of the program's, or stands for its variables.
type record struct {
	*cfg.Record
	subjectOf map[int]*subject // by field
	subjects  []*subject
	// home is the first function that deals with it.
	home *cfg.Function
}

// NewPlan returns the plan for a program with pointers, or nil if there is nothing to find or to check.
// Unless it may guess, it has only what is declared.
func NewPlan(program *cfg.Program, guess bool) (p *Plan) {
	defer func() {
		if recover() != nil {
			p = withoutSubjects(program)
		}
	}()
	p = &Plan{
		program: program, records: map[*cfg.Record]*record{}, placed: map[*cfg.Function][]*probe{},
		privacies: map[*cfg.Function]privacy{}, site: &cfg.Site{}, sites: map[siteKey]*cfg.Site{}, unchecked: map[*cfg.Clause]string{},
	}
	// Nothing is known of what a skipped function writes.
	guess = guess && !p.skips()
	// From an entry, variables are followed through all calls anyway.
	p.statics = findStatics(program, guess && program.Entry == nil)
	all := append(slices.Clip(program.Records), p.statics.Record)
	for _, r := range all {
		p.records[r] = &record{Record: r, subjectOf: map[int]*subject{}}
	}
	g := newGuesser(p)
	for _, f := range program.Functions {
		if guess && f.HasBody() {
			g.read(f)
		}
	}
	for _, r := range all {
		p.addSubjects(p.records[r], g.guesses(r))
	}
	if len(p.subjects)+len(p.unchecked) == 0 {
		return nil
	}
	p.calls = findCalls(p)
	for _, s := range p.subjects {
		for _, f := range program.Functions {
			if s.touches[f] {
				p.walk(s, f)
			}
		}
	}
	return p
}

// withoutSubjects returns a plan that assumes nothing, for a program on which another has failed.
func withoutSubjects(program *cfg.Program) *Plan {
	p := &Plan{program: program, site: &cfg.Site{}, calls: &calls{}, unchecked: map[*cfg.Clause]string{}}
	for _, r := range program.Records {
		for _, d := range r.Declared {
			p.unchecked[d.Clause] = "what an internal error has left undone"
		}
	}
	return p
}

func (p *Plan) skips() bool {
	return slices.ContainsFunc(p.program.Functions, func(f *cfg.Function) bool { return f.Skipped != "" })
}

// fieldAt returns the record and the field that a read or a write names, or nil.
func (p *Plan) fieldAt(f *cfg.Function, in *cfg.Instr) (*record, int) {
	switch {
	case in.Op != cfg.OpRead && in.Op != cfg.OpWrite:
	case in.Access.Layout != nil:
		return p.records[in.Access.Layout.Record], in.Access.Field
	default:
		if field := p.statics.fieldAt(f, in); field >= 0 {
			return p.records[p.statics.Record], field
		}
	}
	return nil, 0
}

// dropVacuous gives up the guesses about a record of which no instance ever gets out, as far as they contradict each other.
func (p *Plan) dropVacuous() {
	for _, s := range p.subjects {
		guesses := s.invariant.facts &^ s.declared
		for i := range guesses.members() {
			for j := range guesses.members() {
				if a, b := s.facts[i].guess, s.facts[j].guess; len(a.Form.Add(b.Form)) == 0 && a.Const.Add(b.Const).Sign() < 0 {
					s.invariant.drop(guesses)
				}
			}
		}
	}
}

// An Invariant is what was found of a record, or of some variables.
type Invariant struct {
	Name string
	Pos  cfg.Pos
	// Home is a function that deals with it.
	Home *cfg.Function
	// The dimensions of the Facts are the Fields.
	Fields []cfg.Field
	Facts  []domains.Constraint
}

// Conclude ends a trial, and returns the guesses that are left.
func (p *Plan) Conclude() (found []Invariant) {
	p.dropVacuous()
	var last *record
	for _, s := range p.subjects {
		guesses := s.invariant.facts &^ s.declared
		if guesses == 0 || s.home == nil {
			continue
		}
		if s.Record == p.statics.Record {
			first := slices.Min(slices.Collect(s.fieldsOf(guesses).members()))
			found = append(found, Invariant{s.Fields[s.fields[first]].Name, p.statics.objects[s.fields[first]].Pos, s.home, s.Fields, nil})
		} else if s.record != last {
			last, found = s.record, append(found, Invariant{s.Name, s.Pos, s.home, s.Fields, nil})
		}
		for i := range guesses.members() {
			found[len(found)-1].Facts = append(found[len(found)-1].Facts, s.facts[i].guess.Rename(func(d int) int { return s.fields[d] }))
		}
	}
	return found
}
