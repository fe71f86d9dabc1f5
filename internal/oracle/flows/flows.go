// Package flows runs a C program or the tests of a Go package, and finds which stores each load has read from
// and, in C, which functions each indirect call has run. Points-to must allow all of those.
package flows

import (
	"context"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/report"
)

//go:embed runtime/flows.c
var runtimeSource string

// A Flow is a load that has read a byte which a store wrote.
type Flow struct{ Store, Load report.Position }

// A Call is one through a pointer that has run a function of the program.
type Call struct {
	At     report.Position
	Callee string
}

// Observe builds a program from unoptimized IR with debug information and some further files, and
// runs it. Positions have no files. Accesses that name a variable directly are left out.
func Observe(ctx context.Context, p sanitize.Program, ir string, files ...string) (flows []Flow, calls []Call, err error) {
	in := newInstrumenter(ir)
	if err := p.Dir.Write(map[string]string{"watched.ll": in.instrument(ir), "flows.c": runtimeSource}); err != nil {
		return nil, nil, err
	}
	if err := p.Link(ctx, append([]string{sanitize.Address, "-O1", "watched.ll", "flows.c"}, files...)...); err != nil {
		return nil, nil, err
	}
	out, _, err := p.Run(ctx)
	seen := map[string]bool{}
	for _, m := range event.FindAllStringSubmatch(out, -1) {
		switch first, second := number(m[2]), number(m[3]); {
		case seen[m[0]]:
		case m[1] == "flow":
			flows = append(flows, Flow{in.positions[first], in.positions[second]})
		default:
			calls = append(calls, Call{in.positions[first], in.functions[second][1:]})
		}
		seen[m[0]] = true
	}
	return flows, calls, err
}

var (
	event    = regexp.MustCompile(`(?m)^oracle: (flow|call) (\d+) (\d+)$`)
	location = regexp.MustCompile(`(?m)^!(\d+) = (?:distinct )?!DILocation\(line: (\d+), column: (\d+)`)
	define   = regexp.MustCompile(`^define [^@]*(@[\w.]+)\(`)
	alloca   = regexp.MustCompile(`^  (%[\w.]+) = alloca (.*), align \d+$`)
	byValue  = regexp.MustCompile(`byval\((%[\w.]+)\) align \d+ (%[\w.]+)`)
	load     = regexp.MustCompile(`^  %[\w.]+ = load (i\d+|ptr), ptr (%[\w.]+), align \d+, !dbg !(\d+)`)
	store    = regexp.MustCompile(`^  store (i\d+|ptr|float|double) [^,]*, ptr (%[\w.]+), align \d+, !dbg !(\d+)`)
	indirect = regexp.MustCompile(`^  (?:%[\w.]+ = )?call [^@]*? (%[\w.]+)\(.*!dbg !(\d+)`)
	release  = regexp.MustCompile(`(call [^@]*@)(free|realloc)\(`)
)

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// An instrumenter numbers places by their debug locations.
type instrumenter struct {
	positions map[int]report.Position
	functions []string
	// variables holds pairs of an address and a type, in the present function.
	variables [][2]string
	out       strings.Builder
}

func newInstrumenter(ir string) *instrumenter {
	in := &instrumenter{positions: map[int]report.Position{}}
	for _, m := range location.FindAllStringSubmatch(ir, -1) {
		in.positions[number(m[1])] = report.Position{Line: number(m[2]), Column: number(m[3])}
	}
	return in
}

func (in *instrumenter) instrument(ir string) string {
	for line := range strings.Lines(ir) {
		in.precede(strings.TrimSuffix(line, "\n"))
		if strings.HasPrefix(line, "attributes ") {
			// A run ends where it leaves an object, as the claims of points-to do.
			line = strings.Replace(line, " optnone ", " optnone sanitize_address ", 1)
		}
		in.out.WriteString(release.ReplaceAllString(line, "${1}flows_$2("))
	}
	fmt.Fprintf(&in.out, "@flows_functions = constant [%d x ptr] [ptr %s, ptr null]\n", len(in.functions)+1, strings.Join(in.functions, ", ptr "))
	for _, name := range []string{"store", "load", "call"} {
		fmt.Fprintf(&in.out, "declare void @flows_%s(ptr, i64, i32)\n", name)
	}
	return in.out.String() + "declare void @flows_free(ptr)\ndeclare ptr @flows_realloc(ptr, i64)\n"
}

// precede writes what has to run before a line.
func (in *instrumenter) precede(line string) {
	if m := define.FindStringSubmatch(line); m != nil {
		in.functions, in.variables = append(in.functions, m[1]), nil
		for _, param := range byValue.FindAllStringSubmatch(line, -1) {
			in.variables = append(in.variables, [2]string{param[2], param[1]})
		}
	}
	if m := alloca.FindStringSubmatch(line); m != nil {
		in.variables = append(in.variables, [2]string{m[1], m[2]})
	}
	for hook, access := range map[string]*regexp.Regexp{"load": load, "store": store} {
		m := access.FindStringSubmatch(line)
		if m != nil && !slices.ContainsFunc(in.variables, func(v [2]string) bool { return v[0] == m[2] }) {
			in.tell(hook, m[2], m[1], m[3])
		}
	}
	if m := indirect.FindStringSubmatch(line); m != nil {
		in.tell("call", m[1], "i8", m[2])
	}
	if strings.HasPrefix(line, "  ret ") {
		// The next object at that address has nothing to do with this one.
		for _, v := range in.variables {
			in.tell("store", v[0], v[1], "0")
		}
	}
}

func (in *instrumenter) tell(hook, address, typ, place string) {
	fmt.Fprintf(&in.out, "  call void @flows_%s(ptr %s, i64 ptrtoint (ptr getelementptr (%s, ptr null, i32 1) to i64), i32 %s)\n", hook, address, typ, place)
}
