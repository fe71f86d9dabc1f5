package llvm

import (
	"math/bits"
	"path"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/solver/num"
)

// A Runnable is a program that is lowered to be run, and not to be proved. It has the same checks. Allocations
// succeed, and calls of the library functions that the machine knows stay calls, by Name. So do those of
// the program's own functions without a body, which have a Symbol too.
type Runnable struct {
	Program *cfg.Program
	Entries []*Entry
	Units   []debuginfo.Unit
	// Deliberate has the checks that the source spells out as an assertion or a panic.
	Deliberate map[*cfg.Site]bool

	knows func(name string) bool
}

// An Entry is a function that outside code may call.
type Entry struct {
	*cfg.Function
	Unit debuginfo.Unit
	// Signature is empty without debug information.
	debuginfo.Signature
	// Passed has, for each of the signature's parameters, the positions of those in the graph that
	// stand for it: one for a scalar, a pointer and a length for a slice of Rust, and else none.
	Passed [][]int
	// ReturnSlot is set if the graph's first parameter is where the result goes.
	ReturnSlot bool
}

// LowerToRun is like [Lower], for a machine that knows some functions of the libraries.
func LowerToRun(sources []Source, opts Options, knows func(name string) bool) (*Runnable, error) {
	r := &Runnable{Deliberate: map[*cfg.Site]bool{}, knows: knows}
	var err error
	r.Program, err = lowerSources(sources, opts, r)
	return r, err
}

func (p *program) describeEntries() {
	if p.exact == nil {
		return
	}
	for _, m := range p.modules {
		p.exact.Units = append(p.exact.Units, p.infos[m].MainUnit())
		p.closeRecords(p.infos[m])
	}
	p.out.Records = nil // a run needs no marks
	for _, f := range p.pending {
		if f.out.Skipped != "" || f.out.Visibility != cfg.Exported || p.entry != nil && f.Func != p.entry {
			continue
		}
		e := &Entry{Function: f.out, Unit: f.info.Unit(f.Global.Debug), ReturnSlot: len(f.Params) > 0 && isReturnSlot(f.Params[0])}
		if f.names.debug {
			e.Signature = f.info.Interface(f.Global.Debug)
			f.matchParams(e)
		}
		// What another project's headers define inline, or a crate as generic, is no interface of this one.
		isUnder := func(folder string) bool { return strings.HasPrefix(f.out.Pos.File, folder+"/") }
		isOwn := f.Global.Linkage != ir.Equivalent && !e.Unit.IsRust() || isUnder(path.Dir(e.Unit.Main)) || isUnder(path.Dir(path.Dir(e.Unit.Main)))
		if f.Func == p.entry || isOwn && !e.Private {
			p.exact.Entries = append(p.exact.Entries, e)
		}
	}
}

// closeRecords keeps a caller from choosing the members of the structs that have invariants.
func (p *program) closeRecords(info *debuginfo.Info) {
	if len(p.out.Records) == 0 {
		return
	}
	all, _ := info.Records()
	for _, t := range all {
		if p.records.IsAmong(t, p.out.Records) {
			t.Close()
		}
	}
}

// matchParams names the parameters of an entry, and finds those of its graph.
func (f *function) matchParams(e *Entry) {
	positions, next := map[string]int{}, 0
	for _, v := range f.Params {
		if x := f.names.of[v.ID]; x != nil && len(v.Type.Leaves()) == 1 && (!x.inMemory || x.Type.IsPointer() && !f.isDeclaredAt(v) || v.Type.Kind == ir.Int) {
			positions[x.Name] = next
		}
		next += len(v.Type.Leaves())
	}
	e.Passed = make([][]int, len(e.Arguments))
	for _, x := range f.arguments() {
		i := f.info.Argument(x.ID) - 1
		if i >= len(e.Arguments) {
			continue
		}
		e.Arguments[i].Name = x.Name
		start, hasStart := positions[x.Name+".data_ptr"]
		length, hasLength := positions[x.Name+".length"]
		if at, ok := positions[x.Name]; ok {
			e.Passed[i] = []int{at}
		} else if hasStart && hasLength && e.Unit.IsRust() {
			e.Passed[i] = []int{start, length}
		}
	}
}

// fortune returns a condition that the world decides. A program that is to be run has the usual outcome.
func (l *frame) fortune(usual bool, what string) cfg.Value {
	if l.program.exact != nil {
		return l.b.Bool(usual)
	}
	return l.b.Input(cfg.Bool(), what)
}

// delegate leaves the call to the machine that runs the program, and reports whether there is one that can play it.
func (l *libraryCall) delegate() bool {
	exact, callee := l.program.exact, &cfg.Function{Name: library.PlainName(l.Name)}
	switch g := l.v.Callee().Target(); {
	case exact == nil || g == nil || l.Kind != library.Plain || l.CallsBack:
		return false
	case l.Result.Free && !l.program.library.Knows(l.Name):
		callee.Symbol = g.Name
	case !exact.knows(callee.Name):
		return false
	}
	var args []cfg.Value
	for _, arg := range l.v.CallArgs() {
		args = append(args, l.leaves(arg, true)...)
	}
	for _, t := range l.leafTypes(l.v, l.isSigned()) {
		callee.Results = append(callee.Results, cfg.Param{Type: t})
	}
	l.define(l.v, l.callMachine(callee, args))
	return true
}

func (l *frame) callMachine(callee *cfg.Function, args []cfg.Value) []cfg.Value {
	for _, x := range args {
		callee.Params = append(callee.Params, cfg.Param{Type: l.b.Type(x)})
	}
	return l.b.Call(callee, args)
}

// characterEntries returns the content of the table that a function of glibc leads to, in the "C" locale.
func characterEntries(function string, size int64, bigEndian bool) (content []cfg.Piece) {
	for c := int64(-128); c < 256; c++ {
		entry := library.Recase(c, function == "__ctype_toupper_loc")
		if c < -1 {
			entry = c & 0xff
		}
		if function == "__ctype_b_loc" {
			var classes uint16
			for bit, name := range strings.Fields(library.ClassNames) {
				classes |= uint16(btoi(library.Class(name, c))) << bit
			}
			if entry = int64(classes); !bigEndian {
				entry = int64(bits.ReverseBytes16(classes))
			}
		}
		content = append(content, cfg.Piece{Offset: (c + 128) * size, Size: size, Number: num.I(entry)})
	}
	return content
}
