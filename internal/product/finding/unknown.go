package finding

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/pincer/pincer/report"
)

func unknownNotes(check *report.Check) (notes []string) {
	if why := WhyText(check); why != "" {
		notes = append(notes, "why: "+why)
	}
	if check.Gap != nil {
		notes = append(notes, "gap: "+GapText(check.Gap))
	}
	return append(notes, operandNotes(check)...)
}

// WhyText says why a check is unknown.
func WhyText(check *report.Check) string {
	why, detail := reasonText(check.Reason), check.Detail
	if load := check.Load; load != nil {
		place := load.String()
		if load.File == check.File {
			place = fmt.Sprint("line ", load.Line)
		}
		detail += ", where " + place + " reads " + cmp.Or(load.Source, "memory")
	}
	if why != "" && detail != "" && detail != why {
		return why + ": " + detail
	}
	return cmp.Or(why, detail)
}

func reasonText(reason report.Reason) string {
	switch reason {
	case report.WeakInvariant:
		return "the invariant is too weak"
	case report.BudgetSpent:
		return "the budget ran out"
	case report.Approximated:
		return "a construct is approximated"
	case report.InternalError:
		return "the function was skipped"
	}
	return string(reason)
}

// GapText says what a check lacks.
func GapText(g *report.Gap) string {
	switch {
	case g.Kind == report.NearMiss:
		return fmt.Sprint("its bound is off by ", g.By)
	case g.Kind == report.Unguarded:
		return "it has no guard on some path"
	case g.At != nil:
		return fmt.Sprintf("a fact was lost at %s, about %s", g.At, g.What)
	}
	return string(g.Kind)
}

// operandNotes gives a line to the operands that the source has names for, and one to the others.
func operandNotes(check *report.Check) (notes []string) {
	var named, known []string
	for _, o := range check.Known {
		// The limits of its type are the very thing that an overflow is about.
		if check.Kind != report.Overflow && o.Min != o.Max {
			o.Range = telling(o)
		}
		if o.Name == report.TheLength && o.Source == "" {
			o.Name = "its limit" // in a call such as memcpy(p + i, q, n), that is no length
		}
		switch text := rangeText(cmp.Or(o.Source, o.Name), o.Range); {
		case o.Source != "" && o.Name == report.TheStart:
			named = slices.Insert(named, 0, "start: "+cmp.Or(text, o.Source))
		case o.Source != "":
			named = append(named, strings.TrimPrefix(o.Name, "the ")+": "+cmp.Or(text, o.Source))
		case text != "":
			known = append(known, text)
		}
	}
	if len(named) > 0 {
		notes = append(notes, strings.Join(named, "; "))
	}
	if len(known) > 0 {
		notes = append(notes, "known: "+strings.Join(known, ", "))
	}
	return notes
}

// limitBits is the size of an end that comes from the limit of a type, such as 2^31/16, or from that of memory.
const limitBits = 28

// telling returns an operand's range without the ends that any number of its sort has.
func telling(o report.Operand) report.Range {
	for _, end := range []*string{&o.Min, &o.Max} {
		if n, ok := new(big.Int).SetString(*end, 10); ok && n.BitLen() >= limitBits {
			*end = ""
		}
	}
	if o.Name == report.TheLength && o.Min == "0" {
		o.Min = ""
	}
	return o.Range
}

func rangeText(name string, r report.Range) string {
	switch {
	case r.Min == "" && r.Max == "":
		return ""
	case r.Min == name: // a constant
		return name
	case r.Min == r.Max:
		return name + " == " + r.Min
	case r.Min == "":
		return name + " <= " + r.Max
	case r.Max == "":
		return r.Min + " <= " + name
	}
	return r.Min + " <= " + name + " <= " + r.Max
}
