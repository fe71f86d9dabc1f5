// Package caudit runs a C program with the invariants of a report as assertions in its
// source, and holds the report's proofs against what AddressSanitizer and UBSan find.
package caudit

import (
	"context"
	_ "embed"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/sanitize"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/report"
)

//go:embed runtime/facts.c
var runtimeSource string

const subject = "expanded.c"

// An Audit is of one file, in a folder of its own. The program makes its runs as package sanitize says.
type Audit struct {
	sanitize.Tools
	Dir workdir.Dir
	// Outside has further files to link, which are not analyzed.
	Outside []string
}

// Prepare takes a file and its flags, and returns the input to analyze in Dir. It expands
// the macros first, so that each loop and each check has a position of its own.
func (a Audit) Prepare(ctx context.Context, args ...string) (string, error) {
	const input = "expanded.ll"
	if _, err := a.Dir.Run(ctx, a.Clang, append([]string{"-w", "-E", "-P", "-o", subject}, args...)...); err != nil {
		return "", err
	}
	_, err := a.Dir.Run(ctx, a.Clang, "-w", "-g", "-S", "-emit-llvm", "-o", input, subject)
	return input, err
}

// Run returns the report's claims with what became of them, and the failures that ended runs.
func (a Audit) Run(ctx context.Context, r *report.Report) (*claim.Ledger, []sanitize.Failure, error) {
	ledger := claim.Open(r)
	ir, err := a.compile(ctx, ledger)
	if err != nil {
		return nil, nil, err
	}
	if err := a.Dir.Write(map[string]string{"counted.ll": countProofs(ir, ledger), "facts.c": runtimeSource, "table.h": table(ledger)}); err != nil {
		return nil, nil, err
	}
	for _, args := range [][]string{{"-O1", "facts.c"}, {"counted.ll"}} {
		if _, err := a.Dir.Run(ctx, a.Clang, append(args, "-w", "-c")...); err != nil {
			return nil, nil, err
		}
	}
	program := sanitize.Program{Tools: a.Tools, Dir: a.Dir, Subject: subject}
	if err := program.Link(ctx, append([]string{sanitize.Address, sanitize.Undefined, "counted.o", "facts.o"}, a.Outside...)...); err != nil {
		return nil, nil, err
	}
	out, byRun, err := program.Run(ctx)
	if err != nil {
		return nil, nil, err
	}
	ledger.Read(out)
	var failures []sanitize.Failure
	for _, run := range slices.Sorted(maps.Keys(byRun)) {
		failures = append(failures, byRun[run])
		for _, check := range byRun[run].Disproves(r) {
			for _, proof := range ledger.Proofs {
				if proof.Kind == check.Kind && proof.Position == check.Position {
					proof.Contradict(fmt.Sprintf("run %d fails here", run))
				}
			}
		}
	}
	return ledger, failures, nil
}

var compileError = regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(subject) + `:(\d+):\d+: error: (.*)$`)

// compile returns the sanitized IR of the instrumented source. The compiler says which names do not resolve.
func (a Audit) compile(ctx context.Context, ledger *claim.Ledger) (string, error) {
	text, err := a.Dir.Read(subject)
	if err != nil {
		return "", err
	}
	in := &instrumenter{source: scan(text), unresolved: map[name]bool{}}
	for {
		if err := a.Dir.Write(map[string]string{"instrumented.c": in.instrument(ledger.Sites)}); err != nil {
			return "", err
		}
		out, err := a.Dir.Run(ctx, a.Clang, "-w", "-g", "-ferror-limit=0", sanitize.Address, sanitize.Undefined, "-S", "-emit-llvm", "instrumented.c")
		if err == nil {
			return a.Dir.Read("instrumented.ll")
		}
		known := len(in.unresolved)
		for _, m := range compileError.FindAllStringSubmatch(out, -1) {
			if use := number(m[1]) - firstNameLine; use >= 0 && use < len(in.uses) && !in.unresolved[in.uses[use]] {
				n := in.uses[use]
				in.unresolved[n] = true
				n.site.Misname(n.index, m[2])
			}
		}
		if len(in.unresolved) == known {
			return "", err
		}
	}
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func table(ledger *claim.Ledger) string {
	code, starts := ledger.Code()
	list := strings.NewReplacer("[", "{", " ", ", ", "]", "}")
	return fmt.Sprintf("enum { SITES = %d, IDS = %d };\nstatic const long long code[] = %s;\nstatic const int starts[] = %s;\n",
		len(starts), ledger.IDs(), list.Replace(fmt.Sprint(code)), list.Replace(fmt.Sprint(starts)))
}

var (
	location    = regexp.MustCompile(`(?m)^!(\d+) = (?:distinct )?!DILocation\(line: (\d+), column: (\d+)`)
	instruction = regexp.MustCompile(`^  (?:%\S+ = )?([a-z]+) .*!dbg !(\d+)`)
)

// operations lists the instructions whose running exercises a proof. A true proof of an assertion is never exercised.
var operations = map[report.Kind][]string{
	report.Assert:   {},
	report.Panic:    {},
	report.Overflow: {"call", "add", "sub", "mul", "shl", "sdiv", "srem"},
	report.Division: {"sdiv", "srem", "udiv", "urem"},
	report.Shift:    {"shl", "lshr", "ashr"},
	report.Index:    {"load", "store", "call", "getelementptr"},
}

// countProofs has the IR say which proofs it exercises.
func countProofs(ir string, ledger *claim.Ledger) string {
	byLine := map[int]map[int][]string{} // the locations, by line and column
	for _, m := range location.FindAllStringSubmatch(ir, -1) {
		line, column := number(m[2]), number(m[3])
		if byLine[line] == nil {
			byLine[line] = map[int][]string{}
		}
		byLine[line][column] = append(byLine[line][column], m[1])
	}
	byLocation := map[string][]claim.Proof{}
	for _, proof := range ledger.Proofs {
		// UBSan moves a subscript that is assigned to, to the position of the assignment.
		columns := slices.Sorted(maps.Keys(byLine[proof.Line]))
		at, exact := slices.BinarySearch(columns, proof.Column)
		if exact || proof.Kind == report.Index && at < len(columns) {
			for _, id := range byLine[proof.Line][columns[at]] {
				byLocation[id] = append(byLocation[id], proof)
			}
		}
	}
	var out strings.Builder
	for line := range strings.Lines(ir) {
		if m := instruction.FindStringSubmatch(line); m != nil {
			for _, proof := range byLocation[m[2]] {
				exercising, watched := operations[proof.Kind]
				if slices.Contains(exercising, m[1]) {
					fmt.Fprintf(&out, "  call void @audit_held(i32 %d)\n", proof.ID)
				}
				if watched {
					proof.Instrument()
				}
			}
		}
		out.WriteString(line)
	}
	return out.String() + "declare void @audit_held(i32)\n"
}
