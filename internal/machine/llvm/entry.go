package llvm

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	frontend "github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// An extent says how large the object is that a caller passes.
type extent uint8

const (
	ample      extent = iota // as large as the run needs
	counted                  // as another argument says
	terminated               // it is a string
	declared                 // any size that the function's contract allows
)

// An entry is a function that outside code may call, with what is known of how it should be called.
type entry struct {
	*frontend.Entry
	// By argument: the extent of a pointer, and for an integer one more than the position of the pointer that it counts.
	extents []extent
	counts  []int
	probed  bool
}

// A kind is a struct, with the entries that make one and those that take one first.
type kind struct {
	makers, methods []*entry
	// hidden is set if a function returns one, which is a sign that callers leave its members alone.
	hidden bool
	probed bool
}

// classify files an entry under the structs that it makes or takes.
func (m *Machine) classify(e *entry) {
	e.extents, e.counts = make([]extent, len(e.Arguments)), make([]int, len(e.Arguments))
	if e.Unit.IsRust() {
		return
	}
	kindOf := func(a debuginfo.Argument) *kind {
		if m.kinds[a.Pointee] == nil {
			m.kinds[a.Pointee] = &kind{}
		}
		return m.kinds[a.Pointee]
	}
	isStruct := func(a debuginfo.Argument) bool {
		return a.Pointee != "" && a.Type.IsPointer() && a.Type.Target().IsRecord()
	}
	if made := e.Returns; isStruct(made) && !slices.ContainsFunc(e.Arguments, func(a debuginfo.Argument) bool { return a.Pointee == made.Pointee }) {
		k := kindOf(made)
		k.makers, k.hidden = append(k.makers, e), true
	}
	if len(e.Arguments) == 0 || !isStruct(e.Arguments[0]) || len(e.Passed[0]) == 0 || strings.Contains(e.Name, "~") {
		return
	}
	if k := kindOf(e.Arguments[0]); e.IsConstructor {
		k.makers = append(k.makers, e)
	} else if !e.Arguments[0].ReadOnly {
		k.methods = append(k.methods, e)
	}
}

// A trial is a run in which the pointer at a position has so many elements.
type trial struct {
	entry            *entry
	position, length int
	// raw is set if that points to memory which is not initialized.
	raw              bool
	touched, overrun bool
}

func (m *Machine) try(x trial) (*trial, heap.Outcome) {
	r := &run{Machine: m, h: m.heap, t: search.NewTrace(m.targets, tuning.ProbeSteps), input: &search.Node{}, trial: &x}
	outcome := r.play(func() { r.call(x.entry, &search.Node{}, nil, 0) })
	return &x, outcome
}

// probe finds out which pointers of an entry are strings, or have their length beside them. Types cannot say,
// so it is what the function shows: that it stays inside such an object, both if that is empty and if not.
func (m *Machine) probe(e *entry) {
	if e.probed {
		return
	}
	e.probed = true
	for i, a := range e.Arguments {
		if k := m.kinds[a.Pointee]; k != nil {
			m.probeKind(k)
		}
		if len(e.Passed[i]) != 1 || !a.Type.IsPointer() || a.Type.IsReference() || e.Unit.IsRust() || i == 0 && e.IsMethod {
			continue
		}
		if e.measures() {
			e.extents[i] = declared
			continue
		}
		for _, at := range []int{i + 1, i - 1} {
			if e.extents[i] == ample && e.mayCount(at) {
				if e.extents[i], e.counts[at] = counted, i+1; !m.staysInside(e, i) {
					e.extents[i], e.counts[at] = ample, 0
				}
			}
		}
		if e.extents[i] == ample && a.Type.Target().IsChar() {
			if e.extents[i] = terminated; !m.staysInside(e, i) {
				e.extents[i] = ample
			}
		}
	}
}

// measures reports whether the entry requires something of the length of an object.
func (e *entry) measures() bool {
	return e.Contract != nil && slices.ContainsFunc(e.Contract.Requires, func(c *cfg.Clause) bool {
		return slices.ContainsFunc(c.Test.Instrs, func(in cfg.Instr) bool { return in.Op == cfg.OpRoom })
	})
}

func (e *entry) mayCount(at int) bool {
	if at < 0 || at >= len(e.Arguments) || len(e.Passed[at]) != 1 || e.counts[at] > 0 {
		return false
	}
	bits, _, isInteger := e.Arguments[at].Type.Integer()
	return isInteger && bits >= 16
}

func (m *Machine) staysInside(e *entry, position int) bool {
	empty, _ := m.try(trial{entry: e, position: position})
	if empty.overrun {
		return false
	}
	full, _ := m.try(trial{entry: e, position: position, length: tuning.ProbeLength})
	// One struct with a number beside it is far more common than an array of them.
	if e.Arguments[position].Type.Target().IsRecord() {
		return !full.overrun && full.touched && !empty.touched && e.Arguments[position].ReadOnly
	}
	return !full.overrun && (full.touched || e.extents[position] == terminated || e.countsInWords(position))
}

// countsInWords reports whether the count of a pointer has the type of sizes.
func (e *entry) countsInWords(position int) bool {
	count := e.Arguments[slices.Index(e.counts, position+1)].Type
	_, signed, _ := count.Integer()
	return !signed && count.Size() == e.Arguments[position].Type.Size()
}

// probeKind takes for makers those functions of C that write a struct without depending on what it held.
func (m *Machine) probeKind(k *kind) {
	if k.probed {
		return
	}
	k.probed = true
	for _, e := range slices.Concat(k.makers, k.methods) {
		m.probe(e)
	}
	for _, e := range k.methods {
		if k.hidden || e.IsMethod || !e.Arguments[0].Type.Target().IsOpen() {
			continue
		}
		if x, outcome := m.try(trial{entry: e, raw: true}); outcome == heap.Returned && x.touched && !x.overrun {
			k.makers = append(k.makers, e)
		}
	}
}

// guessed returns the arguments of a call that is known to fail in the integer form.
func (e *entry) guessed(guess search.Guess) (arguments []*search.Node) {
	for _, a := range e.Arguments {
		var argument *search.Node
		if n, given := guess.Numbers[a.Name]; given && !a.Type.IsPointer() {
			argument = search.Number(n)
		}
		arguments = append(arguments, argument)
	}
	return arguments
}
