package generate

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Each subject is a function of a, b and sel that returns at once unless a and b lie in these
// ranges, so native runs try all its inputs. Each statement that may fail runs for one sel only.
const (
	lowestA, highestA = -2, 9
	lowestB, highestB = 0, 5
)

// longestObject bounds the arrays that are made to fit the range of a probe.
const longestObject = 64

// A draft is a program whose probes are not filled in yet.
type draft struct {
	*expander
	grammar  grammar
	prelude  string
	subjects [][]string // the lines of each, with those of its own functions
	ending   string
}

func subjectName(i int) string { return "Subject" + strconv.Itoa(i) }

func newDraft(g grammar, seed uint64, subjects int) *draft {
	d := &draft{expander: newExpander(seed)}
	d.grammar = g.with("outside", fmt.Sprintf("a < %d || a > %d || b < %d || b > %d", lowestA, highestA, lowestB, highestB))
	d.prelude = d.expand(d.grammar, "prelude") + "\n"
	var cases []string
	for i := range subjects {
		own := d.grammar.narrowed(d.random).with("name", subjectName(i)).with("number", strconv.Itoa(i))
		text := d.expand(own, "subject")
		d.subjects = append(d.subjects, strings.Split(d.takeHoisted()+text, "\n"))
		cases = append(cases, d.expand(own, "case"))
	}
	d.ending = d.expand(d.grammar.with("cases", strings.Join(cases, "\n")), "ending")
	return d
}

// render returns the program with each probe and each statement that may fail replaced. Probes are numbered from 0.
func (d *draft) render(probe func(subject, probe int, value string) string, risky func(subject int, statement string) string) string {
	var body strings.Builder
	probes := 0
	for subject, lines := range d.subjects {
		for _, line := range lines {
			if value, ok := strings.CutPrefix(line, "? "); ok {
				line = probe(subject, probes, value)
				probes++
			} else if statement, ok := strings.CutPrefix(line, "! "); ok {
				line = risky(subject, statement)
			}
			body.WriteString(line + "\n")
		}
	}
	return indent(d.prelude + d.takeHoisted() + body.String() + d.ending)
}

// observing returns the program that passes the value of each probe to the driver, and never fails.
func (d *draft) observing() string {
	return d.render(func(_, probe int, value string) string {
		return d.expand(d.grammar.with("number", strconv.Itoa(probe)).with("probed", value), "observation")
	}, func(int, string) string { return "" })
}

// A span is the true range of a probe.
type span struct{ low, high int }

var spanLine = regexp.MustCompile(`(?m)^span (\d+) (-?\d+) (-?\d+)$`)

// parseSpans reads what a driver prints after it has run the observing program.
func parseSpans(output string) map[int]span {
	spans := map[int]span{}
	for _, m := range spanLine.FindAllStringSubmatch(output, -1) {
		spans[number(m[1])] = span{number(m[2]), number(m[3])}
	}
	return spans
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// planted returns the program with checks that barely hold or barely fail, and each subject's highest sel.
func (d *draft) planted(spans map[int]span) (string, []int) {
	selectors := make([]int, len(d.subjects))
	guarded := func(subject int, statement string) string {
		selectors[subject]++
		return d.expand(d.grammar.with("number", strconv.Itoa(selectors[subject])).with("guarded", statement), "guard")
	}
	return d.render(func(subject, probe int, value string) string {
		s, reached := spans[probe]
		if !reached {
			return ""
		}
		var lines []string
		for _, statement := range d.checksAt(s, "("+value+")") {
			lines = append(lines, guarded(subject, statement))
		}
		return strings.Join(lines, "\n")
	}, guarded), selectors
}

// checksAt returns two assertions that the ends of a span break, one that they just keep, and often an operation
// on an index that fills an object exactly or leaves it by one. An analysis that misses an end proves too much.
func (d *draft) checksAt(s span, value string) (statements []string) {
	above, below := fmt.Sprint(value, " > ", s.low), fmt.Sprint(value, " < ", s.high)
	holds := d.pick([]string{fmt.Sprint(value, " >= ", s.low), fmt.Sprint(value, " <= ", s.high)})
	for _, condition := range []string{above, below, holds} {
		statements = append(statements, d.expand(d.grammar.with("asserted", condition), "assertion"))
	}
	if length := s.high - s.low + 1; length <= longestObject && d.random.IntN(2) == 0 {
		shift := []int{-1, 0, 0, 1, 1}[d.random.IntN(5)]
		g := d.grammar.with("index", fmt.Sprintf("(%s + %d)", value, shift-s.low)).with("length", strconv.Itoa(length))
		statements = append(statements, d.expand(g, "hazard"))
	}
	return statements
}
