package generate

import (
	"embed"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

//go:embed grammars
var grammarFiles embed.FS

// A grammar gives the alternatives of each rule. In its files, "[name]" starts a rule, or replaces
// that of an earlier file, and "- " an alternative, which may go on over further lines. With
// "[name] 4", each subject draws on only four alternatives, so that these meet often.
// A rule that is nested in itself too deeply takes its first alternative.
//
// In an alternative:
//
//	$name           an expansion of that rule
//	$name1          the same, but one text wherever it stands in the alternative; any digit will do
//	${x|y}          x or y
//	@name           an identifier that no other expansion has
//	= name: x | y   as a line: within this alternative, these replace the rule's alternatives
//	+ name: x | y   as a line: within this alternative, these join them
//	^ text          as a line: it goes to the top level of the file
//	? value         as a line: a probe, where checks are planted at the ends of the value's true range
//	! statement     as a line: a statement that may fail
type grammar map[string]rule

type rule struct {
	alternatives []string
	kept         int
}

const deepestNesting = 2

var (
	ruleHeader = regexp.MustCompile(`^\[([a-z]+)\] ?(\d*)$`)
	scopeLine  = regexp.MustCompile(`^([=+]) ([a-z]+): (.*)$`)
	choice     = regexp.MustCompile(`\$\{[^{}]*\}`)
	reference  = regexp.MustCompile(`\$[a-z]+\d?`)
	freshName  = regexp.MustCompile(`@(\w+)`)
)

func loadGrammar(files ...string) (grammar, error) {
	g := grammar{}
	for _, file := range files {
		text, err := grammarFiles.ReadFile("grammars/" + file)
		if err != nil {
			return nil, err
		}
		if err := g.read(string(text)); err != nil {
			return nil, fmt.Errorf("%s:%w", file, err)
		}
	}
	return g, nil
}

func (g grammar) read(text string) error {
	var name string
	for i, line := range strings.Split(text, "\n") {
		r, header := g[name], ruleHeader.FindStringSubmatch(line)
		switch {
		case line == "" || line[0] == '#':
			continue
		case header != nil:
			name, r = header[1], rule{}
			r.kept, _ = strconv.Atoi(header[2])
		case line[0] == '-' && name != "":
			r.alternatives = append(r.alternatives, strings.TrimSpace(line[1:]))
		case line[0] == ' ' && r.alternatives != nil:
			r.alternatives[len(r.alternatives)-1] += "\n" + strings.TrimSpace(line)
		default:
			return fmt.Errorf("%d: neither a rule nor part of one", i+1)
		}
		g[name] = r
	}
	return nil
}

// narrowed returns the grammar for one subject.
func (g grammar) narrowed(random *rand.Rand) grammar {
	for _, name := range slices.Sorted(maps.Keys(g)) {
		if r := g[name]; r.kept > 0 {
			var kept []string
			for _, i := range random.Perm(len(r.alternatives))[:min(r.kept, len(r.alternatives))] {
				kept = append(kept, r.alternatives[i])
			}
			g = g.with(name, kept...)
		}
	}
	return g
}

func (g grammar) with(name string, alternatives ...string) grammar {
	g = maps.Clone(g)
	g[name] = rule{alternatives: alternatives}
	return g
}

// An expander makes the text of one file.
type expander struct {
	random     *rand.Rand
	nesting    map[string]int
	expansions int
	hoisted    []string
	err        error
}

func newExpander(seed uint64) *expander {
	return &expander{random: rand.New(rand.NewPCG(seed, 0)), nesting: map[string]int{}}
}

// takeHoisted returns the top-level text that expansions have left, each part after those that it uses.
func (e *expander) takeHoisted() string {
	text := strings.Join(e.hoisted, "\n")
	e.hoisted = nil
	return text + "\n"
}

func (e *expander) pick(options []string) string { return options[e.random.IntN(len(options))] }

func (e *expander) expand(g grammar, name string) string {
	alternatives := g[name].alternatives
	if len(alternatives) == 0 {
		e.err = fmt.Errorf("the grammar has no rule %s", name)
		return ""
	}
	if e.nesting[name] >= deepestNesting {
		alternatives = alternatives[:1]
	}
	e.nesting[name]++
	defer func() { e.nesting[name]-- }()
	e.expansions++
	text := freshName.ReplaceAllString(e.pick(alternatives), "${1}_"+strconv.Itoa(e.expansions))
	var lines, hoisted []string
	repeated := map[string]string{}
	for line := range strings.SplitSeq(text, "\n") {
		if scope := scopeLine.FindStringSubmatch(line); scope != nil {
			given := strings.Split(scope[3], " | ")
			if scope[1] == "+" {
				given = append(given, g[scope[2]].alternatives...)
			}
			g = g.with(scope[2], given...)
		} else if rest, isTop := strings.CutPrefix(line, "^ "); isTop {
			hoisted = append(hoisted, e.fill(g, strings.TrimSpace(rest), repeated))
		} else {
			lines = append(lines, e.fill(g, line, repeated))
		}
	}
	e.hoisted = append(e.hoisted, hoisted...)
	return strings.Join(lines, "\n")
}

func (e *expander) fill(g grammar, line string, repeated map[string]string) string {
	line = choice.ReplaceAllStringFunc(line, func(options string) string {
		return e.pick(strings.Split(options[len("${"):len(options)-1], "|"))
	})
	return reference.ReplaceAllStringFunc(line, func(written string) string {
		name := strings.TrimRight(written[1:], "0123456789")
		text, known := repeated[written]
		if !known {
			text = e.expand(g, name)
		}
		if name != written[1:] {
			repeated[written] = text
		}
		return text
	})
}

// indent lays a program out by its braces, and drops empty lines.
func indent(text string) string {
	var out strings.Builder
	depth := 0
	for line := range strings.SplitSeq(text, "\n") {
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		shown := depth
		if line[0] == '}' {
			shown--
		}
		out.WriteString(strings.Repeat("\t", max(shown, 0)) + line + "\n")
		depth += strings.Count(line, "{") - strings.Count(line, "}")
	}
	return out.String()
}
