// Package llvm runs C, C++ and Rust for the search for failures, and writes the drivers that fail natively.
//
// The code runs on package heap, with the checks that the front end has given it. This package plays the
// caller, the pure parts of the C library and the standard input, and tells the search what a run does.
// Whatever it does not model is unknown, and a run that depends on that is given up.
package llvm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	frontend "github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A Machine runs one program. It is a [search.Machine].
type Machine struct {
	*frontend.Runnable
	task search.Task
	// dir is where drivers go, or empty if none are wanted.
	dir string
	// The second heap has other addresses, to show that a failure does not depend on them.
	heap, skewed *heap.Machine
	library      map[string]builtin
	plans        map[*cfg.Function]*plan
	sites        uint32
	guards       int
	targets      int
	// entries are those that lead to a target. The others may make and change their arguments.
	entries []*entry
	kinds   map[string]*kind
	streams []*cfg.Object
	// trusting has the sites at which a buffer was accessed though its length was 0.
	trusting map[uint32]bool
}

// The fields of an input.
const (
	entryField = iota
	argumentsField
	streamField
	resultsField
)

// New returns a machine for a woven program. Its drivers are for the given directory.
func New(program *frontend.Runnable, task search.Task, dir string) *Machine {
	m := &Machine{
		Runnable: program, task: task, dir: dir, library: builtins(), plans: map[*cfg.Function]*plan{}, kinds: map[string]*kind{}, trusting: map[uint32]bool{},
		heap: &heap.Machine{Program: program.Program, Exact: true}, skewed: &heap.Machine{Program: program.Program, Exact: true, Skew: 1},
	}
	for _, o := range program.Program.Objects {
		if library.IsStream(o.Name) && !o.Zeroed {
			o.Size, m.streams = int64(program.Program.PointerBits/8), append(m.streams, o)
		}
	}
	leads := m.leading()
	for _, from := range program.Entries {
		e := &entry{Entry: from}
		if m.classify(e); leads[e.Function] {
			m.entries = append(m.entries, e)
		}
	}
	return m
}

// leading returns the functions in which a run may get to a target.
func (m *Machine) leading() map[*cfg.Function]bool {
	leads := map[*cfg.Function]bool{}
	for _, group := range cfg.Components(m.Program.Functions, (*cfg.Function).Callees) {
		found := false
		for _, f := range group {
			for i := range f.Instrs {
				in := &f.Instrs[i]
				target := m.target(in)
				m.targets = max(m.targets, target+1)
				found = found || target >= 0 || in.Op == cfg.OpCallPointer || leads[in.Callee]
			}
		}
		for _, f := range group {
			leads[f] = found
		}
	}
	return leads
}

// target returns the number of the check that an instruction is, if its failure is sought, and else -1.
func (m *Machine) target(in *cfg.Instr) int {
	if in.Op != cfg.OpCheck || in.IsGhost() {
		return -1
	}
	if target, sought := m.task.Target(in.Site.Kind, in.Site.Pos); sought {
		return target
	}
	return -1
}

// Seeds returns the plainest call of each entry, with each way to make its first object, and the task's guesses.
func (m *Machine) Seeds() (seeds []*search.Node) {
	for i, e := range m.entries {
		m.probe(e)
		seed := func(arguments ...*search.Node) {
			seeds = append(seeds, search.Record(search.Number(int64(i)), search.Record(arguments...)))
		}
		for _, guess := range m.task.Guesses {
			if guess.Entry == e.Name && len(guess.Numbers) > 0 {
				seed(e.guessed(guess)...)
			}
		}
		seed()
		if len(e.Arguments) > 0 && m.kinds[e.Arguments[0].Pointee] != nil {
			for way := range min(len(m.kinds[e.Arguments[0].Pointee].makers), tuning.SeededMakers) {
				seed(search.Record(search.Number(int64(way + 1))))
			}
		}
	}
	return seeds
}

// Run runs the call that an input describes.
func (m *Machine) Run(input *search.Node, t *search.Trace) { m.start(m.heap, input, t, nil) }

func (m *Machine) start(h *heap.Machine, input *search.Node, t *search.Trace, tell *telling) *run {
	r := &run{Machine: m, h: h, t: t, input: input, telling: tell}
	r.play(func() {
		r.call(m.entries[input.Field(entryField).Choice(len(m.entries), search.Data)], input.Field(argumentsField), nil, 0)
	})
	return r
}

// Tell describes the run of an input, unless it fails only with some addresses.
func (m *Machine) Tell(input *search.Node, target int, t *search.Trace) (search.Story, bool) {
	r := m.start(m.skewed, input, t, &telling{target: target})
	if r.site == nil {
		return search.Story{}, false
	}
	return r.story(), true
}

// A run is one in progress.
type run struct {
	*Machine
	*telling
	h     *heap.Machine
	t     *search.Trace
	input *search.Node
	// trial is set in a run that only shows how an entry takes a pointer.
	trial *trial

	frames  []frame // by depth
	objects map[*heap.Instance]*object
	// calls are those from outside, in order.
	calls  []*call
	stream *stream
	// answers are what the program's own functions without a body have returned.
	answers []answer
	// suspects are the targets that fail if the library call that they precede really leaves its buffer.
	suspects []*cfg.Instr
	// consulted has the reads of tables that the search has been told of.
	consulted map[uint32]bool
	// returned is the last result of a function, with what it was given.
	returned sample
}

// A telling is what is kept of a run that is to be told, at the moment that it fails the target.
type telling struct {
	target    int
	site      *cfg.Site
	path      []search.Step
	outermost *cfg.Function
}

// play runs some calls from the start of the program.
func (r *run) play(calls func()) (outcome heap.Outcome) {
	h := r.h
	defer func() {
		if fault := recover(); fault != nil {
			h.Reason, outcome = fmt.Sprint("internal error: ", fault), heap.GivenUp
		}
		if r.t.Steps = max(h.Steps, 0); outcome == heap.GivenUp {
			r.t.GiveUp(h.Reason)
		}
	}()
	h.Steps, h.Watcher, r.objects, r.consulted = r.t.Steps, r, map[*heap.Instance]*object{}, map[uint32]bool{}
	return h.Run(func() {
		h.Restart()
		r.connect()
		for _, f := range r.Program.Startup {
			h.Call(f, make([]heap.Value, len(f.Params)))
		}
		calls()
	})
}

// fail notes the failure of a check, if that is a target.
func (r *run) fail(in *cfg.Instr) {
	target, manner := r.Machine.target(in), search.Accident
	if target < 0 || r.trial != nil {
		return
	}
	if r.Deliberate[in.Site] && r.h.Depth() == 1 {
		manner = search.Rejection
	}
	if r.t.Fail(target, manner); r.telling == nil || r.telling.target != target {
		return
	}
	r.site, r.outermost = in.Site, r.h.Frames()[0].F
	for i, f := range r.h.Frames() {
		if i == 0 {
			r.path = append(r.path, search.Step{Pos: f.F.Pos, Note: "start in " + f.F.Name})
		} else if at := r.h.Frames()[i-1]; !slices.ContainsFunc(r.path[1:], func(s search.Step) bool { return s.Pos == *at.F.At(at.At).Pos }) {
			r.path = append(r.path, search.Step{Pos: *cmp.Or(at.F.At(at.At).Pos, &at.F.Pos), Note: "call " + f.F.Name})
		}
	}
	r.path = append(r.path, search.Step{Pos: in.Site.Pos, Note: "the check fails"})
	r.h.End(heap.Failed)
}
