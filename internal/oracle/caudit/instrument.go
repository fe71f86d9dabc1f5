package caudit

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/internal/oracle/splice"
	"github.com/pincer/pincer/report"
)

const declarations = `extern const __int128 audit_unknown;
int audit_due(int site), audit_at(int site, int count, const __int128 *values);
int audit_readable(const volatile void *p, __SIZE_TYPE__ size);
`

// Added text stands on lines of its own, far past the end of the file, and line directives give the source
// back its positions. Each use of a name has a line for itself, so that an error of the compiler tells which.
const (
	addedLine     = 10_000_000
	firstNameLine = 20_000_000
)

// A name is one of the Names of a site.
type name struct {
	site  *claim.Site
	index int
}

func (n name) String() string { return n.site.Names[n.index] }

// An instrumenter adds the evaluation of invariants to a source.
type instrumenter struct {
	*source
	edits splice.Edits
	// uses are by line, from firstNameLine on.
	uses       []name
	unresolved map[name]bool
}

func (in *instrumenter) instrument(sites []*claim.Site) string {
	in.edits, in.uses = splice.Edits{}, nil
	// What stands around a return statement must be added first.
	for _, site := range sites {
		if site.Kind == report.Exit {
			in.exit(site)
		}
	}
	for _, site := range sites {
		if site.Kind == report.Loop {
			in.loop(site)
		}
	}
	return fmt.Sprintf("%s#line 1 %q\n", declarations, subject) + in.edits.Apply(in.text, func(offset int, text string) string {
		line, column := in.position(offset)
		return fmt.Sprintf("\n#line %d\n%s\n#line %d\n%*s", addedLine, text, line, column-1, "")
	})
}

func (in *instrumenter) loop(site *claim.Site) {
	var values []string
	for i := range site.Names {
		values = append(values, in.value(name{site, i}))
	}
	evaluation := evaluation(site, fmt.Sprintf("audit_due(%d)", site.ID), values)
	switch at := in.tokenAt(site.Position); in.word(at) {
	case "for":
		semicolon := in.next(at+2, ";")
		if in.word(semicolon+1) == ";" {
			evaluation += ", 1"
		} else {
			evaluation += ","
		}
		in.edits.Insert(in.after(semicolon), evaluation)
	case "while":
		in.edits.Insert(in.after(at+1), evaluation+",")
	case "do":
		in.edits.Insert(in.after(at), "if ("+evaluation+", 1)")
	default:
		// The invariant of a do loop stands somewhere in its condition.
		for at >= 0 && at < len(in.tokens) && in.word(at-1) != "while" {
			at = in.tokens[at].around
		}
		if in.word(at) != "(" {
			in.dismiss(site)
			return
		}
		in.edits.Insert(in.after(at), evaluation+",")
	}
	site.Instrument()
}

// dismiss accounts for the invariant of a loop that is not written as one.
func (in *instrumenter) dismiss(site *claim.Site) {
	body := min(in.tokenAt(site.Position), len(in.tokens)-1)
	for in.tokens[body].around >= 0 {
		body = in.tokens[body].around
	}
	if slices.ContainsFunc(in.tokens[body:max(body, in.tokens[body].end)], func(t token) bool { return t.text == "goto" }) {
		site.Omit("the loop may be made of goto")
	} else {
		site.Misplace("no loop starts here")
	}
}

func evaluation(site *claim.Site, due string, values []string) string {
	return fmt.Sprintf("(void)(%s && audit_at(%d, %d, (__int128[]){%s}))", due, site.ID, len(values), strings.Join(values, ", "))
}

// exit has a function note values and addresses on entry, and evaluate the site wherever it returns.
func (in *instrumenter) exit(site *claim.Site) {
	specifiers, body, found := in.definition(site.Position)
	if !found {
		return
	}
	onEntry := fmt.Sprintf("int audit_is_due = audit_due(%d);", site.ID)
	var values []string
	for i, text := range site.Names {
		n, kept := name{site, i}, fmt.Sprint("audit_", i)
		switch {
		case text == "return" || text == "result" && !in.hasParameter(body, text):
			kept = "audit_result"
		case in.declaresStatic(body, identifier.FindString(text)):
			site.OmitName(i, "a static variable is not in scope yet on entry")
			kept = "audit_unknown"
		case strings.HasSuffix(text, "'") && in.isUsable(n):
			e := strings.TrimSuffix(text, "'")
			onEntry += in.use(n, fmt.Sprintf("__auto_type %s = %s ? &(%s) : 0;", kept, readable(e), e))
			kept = in.use(n, fmt.Sprintf("audit_readable(%s, sizeof *%[1]s) ? *%[1]s | 0 : audit_unknown", kept))
		default:
			onEntry += fmt.Sprintf("__int128 %s = %s;", kept, in.value(n))
		}
		values = append(values, kept)
	}
	evaluation, end := evaluation(site, "audit_is_due", values), in.tokens[body].end
	isVoid := slices.Contains(specifiers, "void") && !slices.Contains(specifiers, "*")
	if !isVoid {
		onEntry += strings.Join(specifiers, " ") + " audit_result;"
	}
	in.edits.Insert(in.after(body), onEntry)
	for i := body; i < end; i++ {
		if in.word(i) != "return" {
			continue
		}
		switch start, semicolon := in.after(i), in.next(i, ";"); {
		case semicolon == i+1:
			in.edits.Insert(start, evaluation)
		case isVoid:
			in.edits.Wrap(start, in.tokens[semicolon].offset, "(", "), "+evaluation)
		default:
			in.edits.Wrap(start, in.tokens[semicolon].offset, "audit_result = (", "), "+evaluation+", audit_result")
		}
	}
	if isVoid {
		in.edits.Insert(in.tokens[end].offset, evaluation+";")
	}
	site.Instrument()
}

// definition finds the function whose name is on a line. It returns the words of its result's type, and its opening brace.
func (in *instrumenter) definition(at report.Position) (specifiers []string, body int, found bool) {
	nextLine := in.tokenAt(report.Position{Line: at.Line + 1})
	for open := in.tokenAt(at); open <= nextLine && open < len(in.tokens); open++ {
		if body = in.tokens[open].end + 1; in.word(open) != "(" || in.tokens[open].around >= 0 || in.word(body) != "{" {
			continue
		}
		first := open - 1
		for first > 0 && !strings.ContainsAny(in.word(first - 1)[:1], ";}#/") {
			first--
		}
		for i := first; i < open-1; i++ {
			if word := in.word(i); word == "__attribute__" {
				i = in.tokens[i+1].end
			} else if !slices.Contains([]string{"static", "extern", "inline", "__inline", "__inline__", "_Noreturn", "__extension__"}, word) {
				specifiers = append(specifiers, word)
			}
		}
		return specifiers, body, true
	}
	return nil, 0, false
}

func (in *instrumenter) hasParameter(body int, name string) bool {
	return slices.ContainsFunc(in.tokens[in.tokens[body-1].around:body], func(t token) bool { return t.text == name })
}

func (in *instrumenter) declaresStatic(body int, name string) bool {
	for i := body; i < in.tokens[body].end; i++ {
		if in.word(i) == "static" && in.next(i, name) < in.next(i, ";") {
			return true
		}
	}
	return false
}

var (
	identifier = regexp.MustCompile(`\w+`)
	distance   = regexp.MustCompile(`^\((\w+) - (\w+)\)$`)
)

// value returns code for the value of a name, which does not compile unless that is an integer.
func (in *instrumenter) value(n name) string {
	e := n.String()
	switch {
	case !in.isUsable(n):
		return "audit_unknown"
	case distance.MatchString(e):
		return in.use(n, distance.ReplaceAllString(e, "((char *)$1 - (char *)$2) / (long)sizeof *$1"))
	}
	return in.use(n, fmt.Sprintf("%s ? (%s) | 0 : audit_unknown", readable(e), e))
}

func (in *instrumenter) isUsable(n name) bool {
	if strings.Contains(n.String(), "::") {
		n.site.OmitName(n.index, "C cannot name a hidden global, or a static of another function")
		return false
	}
	return !in.unresolved[n]
}

func (in *instrumenter) use(n name, code string) string {
	in.uses = append(in.uses, n)
	return fmt.Sprintf("\n#line %d\n%s\n#line %d\n", firstNameLine+len(in.uses)-1, code, addedLine)
}

// readable returns a condition under which e, and each pointer on the way to it, lies in a live object.
func readable(e string) string {
	if !strings.ContainsAny(e, "*>[") {
		return "1"
	}
	var conditions []string
	steps := strings.Split(strings.TrimLeft(e, "*"), "->")
	for i := 2; i < len(steps); i++ {
		if pointer := strings.Join(steps[:i], "->"); strings.Count(pointer, "(") == strings.Count(pointer, ")") {
			conditions = append(conditions, pointer)
		}
	}
	conditions = append(conditions, e)
	for i, place := range conditions {
		conditions[i] = fmt.Sprintf("audit_readable(&(%s), sizeof(%[1]s))", place)
	}
	return strings.Join(conditions, " && ")
}
