package generate

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/internal/oracle/workdir"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/report"
)

const goRecords = `package subject

import "strings"

var _ = strings.Repeat

type Subject interface {
	A(Subject, int, *World) Subject
	B(Subject, int, *World) Subject
	Peek() int
}

type World struct {
	Call, Later func()
	Each        func(func() bool)
	Write       func(*int)
	Decode      func(any)
	Lock        interface{ Lock(); Unlock() }
	Ping, Pong  chan int
	P           *int
	M           map[int]int
	Any         any
	List        []int
	Made        Subject
}

var Makers []func() Subject

func Idle(n int) int         { return n + 1 }
func Zero[T any](*T) *T      { return new(T) }
func Clone[T any](p *T) *T   { c := *p; return &c }
`

// recordsPerSubject scales the flag: the subjects of records are small, and most show nothing unless they have just one trap.
const recordsPerSubject = 4

func flagValue(name string) uint64 {
	n, _ := strconv.ParseUint(flag.Lookup(name).Value.String(), 10, 64)
	return n
}

// eachRecordSeed gives try a folder and the subjects of a grammar, for each seed.
func eachRecordSeed(t *testing.T, file string, try func(t *testing.T, dir workdir.Dir, subjects string, count int)) {
	g, err := loadGrammar(file)
	if err != nil {
		t.Fatal(err)
	}
	for seed := flagValue("seed"); seed < flagValue("seed")+flagValue("seeds"); seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			e, count := newExpander(seed), recordsPerSubject*int(flagValue("subjects"))
			var text strings.Builder
			for i := range count {
				subject := e.expand(g.narrowed(e.random), "subject")
				before, after, _ := strings.Cut(subject, "HELPERS")
				text.WriteString(strings.ReplaceAll(before+"\n"+e.takeHoisted()+after+"\n", "Self", fmt.Sprint("T", i)))
			}
			if e.err != nil {
				t.Fatal(e.err)
			}
			dir := workdir.Dir(t.TempDir())
			if keep := flag.Lookup("keep").Value.String(); keep != "" {
				dir = workdir.Dir(workdir.Dir(keep).Path(strings.ReplaceAll(t.Name(), "/", "-")))
			}
			try(t, dir, indent(text.String()), count)
		})
	}
}

func driver(t *testing.T, name string) string {
	text, err := os.ReadFile("drivers/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestRecordsInGo(t *testing.T) {
	eachRecordSeed(t, "records_go.txt", func(t *testing.T, dir workdir.Dir, subjects string, count int) {
		files := map[string]string{"go.mod": "module records\n\ngo 1.24\n", "main.go": driver(t, "records.go.txt"), "subject/subject.go": goRecords + subjects}
		if err := dir.Write(files); err != nil {
			t.Fatal(err)
		}
		out, err := dir.Run(t.Context(), "go", "run", "-trimpath", "-gcflags=records/...=-N -l", ".")
		if err != nil {
			t.Fatal(err)
		}
		judgeRecords(t, dir, "./subject", out, count)
	})
}

const cRecords = `#include <assert.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
void call(void), see(const char *, int, int, int, int), spoil(int *), wipe(void *, size_t), *obtain(size_t);
_Noreturn void leave(void);
static int idle(int n) { return n & 1; }
`

func TestRecordsInC(t *testing.T) {
	clang := testenv.Tool(t, "clang-19")
	eachRecordSeed(t, "records_c.txt", func(t *testing.T, dir workdir.Dir, subjects string, count int) {
		var list strings.Builder
		for i := range count {
			fmt.Fprintf(&list, "SUBJECT(T%d)\n", i)
		}
		if err := dir.Write(map[string]string{"driver.c": driver(t, "records.c"), "subjects.h": list.String(), "subject.c": cRecords + subjects}); err != nil {
			t.Fatal(err)
		}
		var out string
		for _, command := range [][]string{
			{clang, "-g", "-S", "-emit-llvm", "subject.c"}, {clang, "-w", "driver.c", "subject.ll", "-o", "driver"}, {dir.Path("driver")},
		} {
			var err error
			if out, err = dir.Run(t.Context(), command[0], command[1:]...); err != nil {
				t.Fatal(err)
			}
		}
		judgeRecords(t, dir, "subject.ll", out, count)
	})
}

var (
	failedLine = regexp.MustCompile(`(?m)^fails (\d+)$`)
	seenState  = regexp.MustCompile(`(?m)^state (\w+) (.*)$`)
)

// judgeRecords holds a report against what a driver has printed.
func judgeRecords(t *testing.T, dir workdir.Dir, input, out string, count int) {
	r, err := pincer.Analyze(t.Context(), []string{input}, pincer.Options{Dir: string(dir), Checks: []report.Kind{report.Index, report.Division, report.Assert}})
	if err != nil || len(r.Errors) > 0 {
		t.Fatal(err, r)
	}
	facts, open := map[string][]report.Fact{}, map[string]bool{}
	for _, f := range r.Functions {
		if f.Status == report.Skipped {
			t.Errorf("%s was skipped: %s", f.Name, f.Reason)
		}
		for _, invariant := range f.Invariants {
			if invariant.Kind == report.Type {
				facts[invariant.Name] = invariant.Facts
			}
		}
		for _, c := range f.Checks {
			open[fmt.Sprint(c.Line)] = open[fmt.Sprint(c.Line)] || c.Verdict != report.Proved
		}
	}
	failures, broken := failedLine.FindAllStringSubmatch(out, -1), map[string]bool{}
	for _, m := range failures {
		if !open[m[1]] {
			t.Errorf("line %s fails, but all its checks are proved", m[1])
		}
	}
	for _, m := range seenState.FindAllStringSubmatch(out, -1) {
		for _, fact := range facts[m[1]] {
			if key := m[1] + fact.Text; !broken[key] && !holdsIn(fact, m[2]) {
				broken[key] = true
				t.Errorf("%s is said to keep %s, but is seen with %s", m[1], fact.Text, m[2])
			}
		}
	}
	if t.Logf("%d of %d types have an invariant, and %d lines fail", len(facts), count, len(failures)); len(facts) < count/2 || len(failures) == 0 {
		t.Error("the programs show too little")
	}
}

// holdsIn evaluates a fact in a state such as "r=1 w=2". It holds if it speaks of something else.
func holdsIn(fact report.Fact, state string) bool {
	sum, left := 0, len(fact.Terms)
	for pair := range strings.FieldsSeq(state) {
		name, digits, _ := strings.Cut(pair, "=")
		value, _ := strconv.Atoi(digits)
		coefficient, _ := strconv.Atoi(fact.Terms[name])
		if sum += coefficient * value; coefficient != 0 {
			left--
		}
	}
	bound, _ := strconv.Atoi(fact.Const)
	return left > 0 || sum == bound || sum < bound && fact.Op == report.LessEqual
}
