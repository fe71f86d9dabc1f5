package claim

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
)

// A Count says how many claims a report made, how many of those the program asserted, and how many of those
// a run came by. So a true claim that some place is unreachable is never exercised.
type Count struct{ Reported, Instrumented, Exercised int }

// An Account is the result of one or more audits.
type Account struct {
	Total  Count
	BySort map[string]Count
	// Omitted counts the claims that were not instrumented, by reason.
	Omitted map[string]int
	// Findings describe the claims that a run contradicts, and those with a name that does not resolve.
	Findings []string
}

// Add enters the claims of a ledger.
func (a *Account) Add(l *Ledger) {
	if a.BySort == nil {
		a.BySort, a.Omitted = map[string]Count{}, map[string]int{}
	}
	for _, c := range l.claims {
		a.Total, a.BySort[c.Sort] = a.Total.with(c), a.BySort[c.Sort].with(c)
		if c.Omission() != "" {
			a.Omitted[c.Omission()]++
		}
		if c.finding != "" {
			a.Findings = append(a.Findings, fmt.Sprintf("%v: in %s, %s: %s: %s", c.Position, c.Function, c.Sort, c.Text, c.finding))
		}
	}
}

func (n Count) with(c *Claim) Count {
	if n.Reported++; c.Omission() == "" {
		n.Instrumented++
		if c.exercised {
			n.Exercised++
		}
	}
	return n
}

// String returns the counts as a table.
func (a *Account) String() string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(name string, n Count) {
		fmt.Fprintf(table, "%d\t%d\t%d\t  %s\n", n.Reported, n.Instrumented, n.Exercised, name)
	}
	fmt.Fprint(table, "reported\tinstrumented\texercised\t\n")
	for _, sort := range slices.Sorted(maps.Keys(a.BySort)) {
		row(sort, a.BySort[sort])
	}
	row("all", a.Total)
	for _, reason := range slices.Sorted(maps.Keys(a.Omitted)) {
		fmt.Fprintf(table, "%d\t\t\t  not instrumented: %s\n", a.Omitted[reason], reason)
	}
	table.Flush()
	return fmt.Sprintf("%s%d findings", &text, len(a.Findings))
}
