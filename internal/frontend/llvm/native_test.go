package llvm_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/solver/num"
)

// The tests in this file make a module report each integer that it computes, run it natively, and
// replay that run on the lowered graph. Whatever the graph claims to know must be what the machine
// saw. What it does not know is taken from the machine, so the replay never has to stop.

const (
	enterOutside = -1 // events that bracket a call of code that the graph does not show
	leaveOutside = -2
)

// The recorder ends a program that runs too long, as some of Csmith's do.
const recorder = `#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
static FILE *out;
static void stop(int signal) { exit(0); }
__attribute__((constructor)) static void start(void) { out = fopen("trace", "wb"); signal(SIGALRM, stop); alarm(3); }
void record(int id, long long value) {
  static int events;
  long long event[2] = {id, value};
  fwrite(event, sizeof event, 1, out);
  if (++events == 200000) exit(0);
}`

// instrument adds calls of see.iN to the text of a module. Each passes the number of its line.
func instrument(t *testing.T, text string) string {
	t.Helper()
	m, err := ir.Parse("subject.ll", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(text, "\n")
	for _, g := range m.Globals {
		if g.Func == nil {
			continue
		}
		for _, b := range g.Func.Blocks {
			for _, v := range b.Instrs {
				lines[v.Line-1] = observed(v, lines[v.Line-1])
			}
		}
	}
	return strings.Join(lines, "\n")
}

func observed(v *ir.Value, line string) string {
	see := func(x *ir.Value) string {
		if w := x.Type.Bits; x.Type.Kind == ir.Int && !x.IsConstant() && (w == 1 || w == 8 || w == 16 || w == 32 || w == 64) {
			return fmt.Sprintf("\n  call void @see.i%d(i32 %d, i%d %%%s)\n", w, v.Line, w, x.Text)
		}
		return ""
	}
	switch {
	case (v.Op == ir.OpBr || v.Op == ir.OpSwitch) && len(v.Args) > 0:
		return see(v.Args[0]) + line
	case v.Op == ir.OpPhi || len(v.Blocks) > 0:
		return line
	case v.Op == ir.OpCall && (v.Callee().Global == nil || !v.Callee().Global.Defined()):
		const bracket = "\n  call void @see.i32(i32 %d, i32 0)\n"
		line = fmt.Sprintf(bracket+"%s"+bracket, enterOutside, line, leaveOutside)
	}
	return line + see(v)
}

// observers defines see.iN, to record its arguments or to do nothing.
func observers(recording bool) string {
	text := "declare void @record(i32, i64)\n"
	for _, width := range []int{1, 8, 16, 32, 64} {
		body := ""
		if recording && width == 64 {
			body = "call void @record(i32 %id, i64 %x)\n"
		} else if recording {
			body = fmt.Sprintf("%%wide = zext i%d %%x to i64\ncall void @record(i32 %%id, i64 %%wide)\n", width)
		}
		text += fmt.Sprintf("define internal void @see.i%d(i32 %%id, i%d %%x) {\n%sret void\n}\n", width, width, body)
	}
	return text
}

type event struct {
	id    int64
	value uint64
}

// A workshop builds and runs programs in a directory of its own.
type workshop struct {
	*testing.T
	dir, clang string
}

func (w workshop) write(name, text string) {
	w.Helper()
	if err := os.WriteFile(filepath.Join(w.dir, name), []byte(text), 0o600); err != nil {
		w.Fatal(err)
	}
}

func (w workshop) run(program string, args ...string) string {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), time.Minute)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stderr = w.dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		w.Fatalf("%s: %v\n%s", cmd, err, &stderr)
	}
	return string(out)
}

// trace compiles subject to subject.ll, and returns its instrumented IR and what a run of it saw. The run also
// has the code in outside, which the IR does not show.
func (w workshop) trace(subject, outside string, flags ...string) (string, []event) {
	w.Helper()
	w.write("subject.c", subject)
	plain := w.run(w.clang, append(flags, "-w", "-S", "-emit-llvm", "subject.c", "-o", "-")...)
	w.write("subject.ll", plain)
	text := instrument(w.T, plain)
	w.write("native.ll", text+observers(true))
	w.write("outside.c", recorder+"\n"+outside)
	w.run(w.clang, "-w", "native.ll", "outside.c", "-o", "native")
	w.run(filepath.Join(w.dir, "native"))
	raw, err := os.ReadFile(filepath.Join(w.dir, "trace"))
	if err != nil {
		w.Fatal(err)
	}
	var events []event
	for ; len(raw) >= 16; raw = raw[16:] {
		events = append(events, event{int64(binary.NativeEndian.Uint64(raw)), binary.NativeEndian.Uint64(raw[8:])})
	}
	return text + observers(false), events
}

// A replay follows a native run through the graph.
type replay struct {
	*testing.T
	events  []event
	calls   []*progress // by depth
	known   int         // values that the graph knew, and had right
	unknown int
	audit   *audit // if set, it sees each state and each failed check
}

// A progress is how far a call has got. Since callees may be inlined, only that tells which copy of a value is seen.
type progress struct {
	f      *cfg.Function
	values []cfg.Datum
	ahead  []cfg.Value // the rest of its block
}

// sightings yields the calls of see.iN that lie ahead, by their position there, with the lines that they pass.
func (p *progress) sightings(yield func(at int, line int64) bool) {
	for at, v := range p.ahead {
		if in := p.f.At(v); in.Op == cfg.OpCall && strings.HasPrefix(in.Callee.Name, "see.") {
			if line, _ := p.f.At(in.Args[0]).Const.Int64(); !yield(at, line) {
				return
			}
		}
	}
}

// see moves past the next sighting, and returns the value seen.
func (p *progress) see() (seen cfg.Value) {
	for at := range p.sightings {
		seen, p.ahead = p.f.At(p.ahead[at]).Args[1], p.ahead[at+1:]
		break
	}
	return seen
}

func lower(t testing.TB, text string, opts llvm.Options) *cfg.Program {
	t.Helper()
	program, err := integerForm([]llvm.Source{{Name: "subject.ll", Text: []byte(text)}}, opts)
	if err != nil {
		t.Fatal(err)
	}
	verify(t, program)
	return program
}

func verify(t testing.TB, program *cfg.Program) {
	t.Helper()
	for _, f := range program.Functions {
		if f.Skipped != "" {
			t.Errorf("%s: %s", f.Name, f.Skipped)
		} else if err := f.Verify(); err != nil {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
}

func (r *replay) run(program *cfg.Program) {
	r.Helper()
	main := program.Functions[slices.IndexFunc(program.Functions, func(f *cfg.Function) bool { return f.Name == "main" })]
	interpreter := &cfg.Interpreter{
		Steps:  1 << 40,
		Passes: func(*cfg.Instr) bool { return true },
		Fail: func(site *cfg.Site) {
			if site.Fatal {
				r.Errorf("%v: the graph fails a check that the native run passed: %s", site.Pos, site.Message)
			} else if r.audit != nil {
				r.audit.fail(site)
			}
		},
	}
	interpreter.Choose = func(_ *cfg.Function, v cfg.Value) cfg.Datum { return r.foresee(r.calls[interpreter.Depth()], v) }
	interpreter.Visit = func(f *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
		if len(r.events) == 0 {
			interpreter.Steps = min(interpreter.Steps, 1000) // enough to return, if the native run did
		}
		if r.audit != nil {
			r.audit.visit(f, b, values, interpreter.Depth())
		}
		return r.visit(f, b, values, interpreter.Depth())
	}
	if _, outcome := interpreter.Run(main, make([]cfg.Datum, len(main.Params))); len(r.events) > 0 && !r.Failed() {
		r.Errorf("the graph's run ends (outcome %d) where the native run goes on to line %d", outcome, r.events[0].id)
	}
}

func (r *replay) visit(f *cfg.Function, b *cfg.Block, values []cfg.Datum, depth int) bool {
	if !strings.HasPrefix(f.Name, "see.") {
		r.calls = append(r.calls, make([]*progress, max(0, depth+1-len(r.calls)))...)
		r.calls[depth] = &progress{f, values, b.Instrs}
		return true
	}
	if b.Index > 0 {
		return true
	}
	if len(r.events) == 0 || r.Failed() {
		return false
	}
	id, _ := values[f.Param(0)].N.Int64()
	next, caller := r.events[0], r.calls[depth-1]
	seen := caller.see()
	if r.events = r.events[1:]; id != next.id {
		r.Errorf("the graph gets to line %d where the native run gets to line %d", id, next.id)
	} else if id == enterOutside {
		r.skipOutside()
	} else if id != leaveOutside {
		r.compare(caller, seen, id, f.Params[1].Type, values[f.Param(1)], num.U(next.value))
	}
	return true
}

// foresee gives a havoc the native run's value if that is the next to be seen, so that what the graph
// assumes of it is put to the test.
func (r *replay) foresee(call *progress, v cfg.Value) cfg.Datum {
	next := slices.IndexFunc(r.events[:min(2, len(r.events))], func(e event) bool { return e.id != leaveOutside })
	if next < 0 || r.events[next].id == enterOutside {
		return cfg.Datum{}
	}
	f, seen := call.f, cfg.None
	for at, line := range call.sightings {
		if line == r.events[next].id {
			seen = f.At(call.ahead[at]).Args[1]
		}
		if line != leaveOutside {
			break
		}
	}
	if in := f.At(seen); in.Op == cfg.OpConvert && in.Type.Width == f.At(v).Type.Width {
		seen = in.Args[0]
	}
	if seen != v {
		return cfg.Datum{}
	}
	r.known, r.unknown = r.known-1, r.unknown+1 // compare will take it for known
	return cfg.Known(num.U(r.events[next].value))
}

func (r *replay) skipOutside() {
	for depth := 1; len(r.events) > 0; r.events = r.events[1:] {
		switch r.events[0].id {
		case enterOutside:
			depth++
		case leaveOutside:
			if depth--; depth == 0 {
				return
			}
		}
	}
}

func (r *replay) compare(call *progress, seen cfg.Value, line int64, t cfg.Type, got cfg.Datum, want num.Int) {
	if got.Known {
		r.known++
	} else {
		r.unknown++
		got = learn(call.f, call.values, seen, t, want)
	}
	if got.Known && !t.Wrap(got.N).Eq(t.Wrap(want)) {
		r.Errorf("line %d: the graph has %v where the native run has %v", line, t.Wrap(got.N), t.Wrap(want))
	}
}

// learn sets the unknown value v, which was seen as a number of type t, to what the native run had.
// It returns the nearest value that the graph allows, if v only converts or clamps a havoc.
func learn(f *cfg.Function, values []cfg.Datum, v cfg.Value, t cfg.Type, want num.Int) cfg.Datum {
	in := f.At(v)
	if values[v].Known {
		return values[v]
	}
	got := cfg.Known(in.Type.Wrap(want))
	switch {
	case in.Op == cfg.OpConvert && f.At(in.Args[0]).Type.Width == t.Width && in.Type.Width == t.Width:
		got.N = in.Type.Wrap(learn(f, values, in.Args[0], t, want).N)
	case in.Op == cfg.OpSelect && values[in.Args[0]].Known:
		got = learn(f, values, in.Args[2-int(values[in.Args[0]].N.Bit(0))], t, want)
	case (in.Op == cfg.OpMin || in.Op == cfg.OpMax) && values[in.Args[1]].Known && clamps(f, v):
		got.N, _ = in.Eval(learn(f, values, in.Args[0], t, want).N, values[in.Args[1]].N, num.Int{})
	case in.Op == cfg.OpNot:
		values[in.Args[0]] = cfg.Known(num.I(1).Sub(got.N))
	}
	values[v] = got
	return got
}

func clamps(f *cfg.Function, v cfg.Value) bool {
	for f.At(v).Op == cfg.OpMin || f.At(v).Op == cfg.OpMax {
		v = f.At(v).Args[0]
	}
	return f.At(v).Note == "an element of a long array"
}
