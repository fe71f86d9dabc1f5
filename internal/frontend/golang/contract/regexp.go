package contract

import (
	"fmt"
	"regexp/syntax"
	"strings"

	"github.com/pincer/pincer/internal/tuning"
)

// A Pattern is what the text of a regular expression says of its matches. The zero Pattern is any.
type Pattern struct {
	// groups starts with the whole match.
	groups []group
}

// A group is a part of a pattern whose position a match records.
type group struct {
	// always is set if it takes part in every match, and then has so many bytes at least.
	always   bool
	shortest int
}

// Compile returns the pattern that a function of package regexp makes of a text, if it makes one.
func Compile(function, text string) (p Pattern, ok bool) {
	flags := syntax.Perl
	switch function {
	case "Compile", "MustCompile":
	case "CompilePOSIX", "MustCompilePOSIX":
		flags = syntax.POSIX
	default:
		return p, false
	}
	tree, err := syntax.Parse(text, flags)
	if err != nil {
		return p, false
	}
	p.groups = make([]group, 1+tree.MaxCap())
	p.groups[0] = group{true, p.measure(tree, true)}
	return p, true
}

// measure returns the fewest bytes that re matches. A character may match one with a shorter encoding, so it counts as one.
func (p Pattern) measure(re *syntax.Regexp, always bool) (shortest int) {
	switch re.Op {
	case syntax.OpLiteral:
		return len(re.Rune)
	case syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		return 1
	case syntax.OpCapture:
		shortest = p.measure(re.Sub[0], always)
		p.groups[re.Cap] = group{always, shortest}
	case syntax.OpPlus:
		return p.measure(re.Sub[0], always)
	case syntax.OpRepeat:
		return re.Min * p.measure(re.Sub[0], always && re.Min > 0)
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			shortest += p.measure(sub, always)
		}
	case syntax.OpAlternate:
		for i, sub := range re.Sub {
			if n := p.measure(sub, false); i == 0 || n < shortest {
				shortest = n
			}
		}
	}
	return shortest
}

// KeepsPattern reports whether a function is a method of regexp.Regexp that neither changes the pattern nor keeps its receiver.
func KeepsPattern(packagePath, name string) bool {
	return packagePath == "regexp" && strings.HasPrefix(name, "Regexp.") && name != "Regexp.UnmarshalText"
}

// Lookup returns the contract of a method of the compiled pattern, or nil.
func (p Pattern) Lookup(name string) *Contract { return lookup(p.rows(), "regexp", name) }

func (p Pattern) rows() []row {
	const none = "(r == nil) == (len(r) == 0)"
	const all = none + " && len(r) <= len(s) + 1 && (n < 0 || len(r) <= n)"
	optional := func(facts string) string { return none + " && (len(r) == 0 || " + facts + ")" }
	return []row{
		{"regexp", "Regexp.Match Regexp.MatchString", "re s -> ok", Pure, "!ok || " + p.text("s"), ""},
		{"regexp", "Regexp.Find Regexp.FindString", "re s -> r", Pure, "len(r) == 0 || " + p.text("r"), ""},
		{"regexp", "Regexp.FindIndex Regexp.FindStringIndex", "re s -> r", Allocates, optional(p.span("r")), ""},
		{"regexp", "Regexp.FindSubmatch Regexp.FindStringSubmatch", "re s -> r", Allocates, optional(p.texts("r")), ""},
		{"regexp", "Regexp.FindSubmatchIndex Regexp.FindStringSubmatchIndex", "re s -> r", Allocates, optional(p.spans("r")), ""},
		{"regexp", "Regexp.FindAll Regexp.FindAllString", "re s n -> r", Pure, all, "each m: " + p.text("m")},
		{"regexp", "Regexp.FindAllIndex Regexp.FindAllStringIndex", "re s n -> r", Pure, all, "each m: " + p.span("m")},
		{"regexp", "Regexp.FindAllSubmatch Regexp.FindAllStringSubmatch", "re s n -> r", Pure, all, "each m: " + p.texts("m")},
		{"regexp", "Regexp.FindAllSubmatchIndex Regexp.FindAllStringSubmatchIndex", "re s n -> r", Pure, all, "each m: " + p.spans("m")},
		{"regexp", "Regexp.Split", "re s n -> r", Pure, "(n < 0 || len(r) <= n) && (len(r) >= 1 || n == 0 || len(s) == 0)", ""},
		{"regexp", "Regexp.NumSubexp", "re -> n", Pure, p.count("n + 1", 1), ""},
		{"regexp", "Regexp.SubexpNames", "re -> r", Pure, p.count("len(r)", 1), ""},
	}
}

// described returns the groups that contracts speak of.
func (p Pattern) described() []group {
	if p.groups == nil {
		return []group{{always: true}}
	}
	return p.groups[:min(len(p.groups), 1+tuning.DescribedGroups)]
}

// count says that a number is a multiple of that of the groups.
func (p Pattern) count(number string, times int) string {
	if p.groups == nil {
		return fmt.Sprintf("%s >= %d", number, times)
	}
	return fmt.Sprintf("%s == %d", number, times*len(p.groups))
}

// text describes a match m as a text, and texts as the list of its groups.
func (p Pattern) text(m string) string {
	return fmt.Sprintf("%d <= len(%s) && len(%[2]s) <= len(s)", p.described()[0].shortest, m)
}

func (p Pattern) texts(m string) string {
	facts := p.count("len("+m+")", 1) + " && " + p.text(m+"[0]")
	for i, g := range p.described()[1:] {
		if g.always && g.shortest > 0 {
			facts += fmt.Sprintf(" && %d <= len(%s[%d])", g.shortest, m, i+1)
		}
	}
	return facts
}

// span describes a match m as its two positions, and spans as those of all its groups.
func (p Pattern) span(m string) string {
	return "len(" + m + ") == 2 && " + p.position(m, 0, "0", "len(s)")
}

func (p Pattern) spans(m string) string {
	facts := p.count("len("+m+")", 2) + " && " + p.position(m, 0, "0", "len(s)")
	for i := 1; i < len(p.described()); i++ {
		inside := p.position(m, i, m+"[0]", m+"[1]")
		if !p.groups[i].always {
			inside = fmt.Sprintf("(%s[%d] == -1 && %[1]s[%[3]d] == -1 || %s)", m, 2*i, 2*i+1, inside)
		}
		facts += " && " + inside
	}
	return facts
}

func (p Pattern) position(m string, group int, first, last string) string {
	from, to := fmt.Sprintf("%s[%d]", m, 2*group), fmt.Sprintf("%s[%d]", m, 2*group+1)
	return fmt.Sprintf("%s <= %s && %[2]s + %d <= %s && %[4]s <= %s", first, from, p.described()[group].shortest, to, last)
}
