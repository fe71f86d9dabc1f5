package llvm

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/num"
)

// story tells a run that has failed its target.
func (r *run) story() search.Story {
	if len(r.calls) == 0 { // it is in the constructor of a global
		return search.Story{Entry: r.outermost.Name, Path: r.path}
	}
	last := r.calls[len(r.calls)-1]
	s := search.Story{Entry: last.Name, Path: r.path}
	var statements []string
	for _, c := range r.calls {
		texts := make([]string, len(c.given))
		for i, g := range c.given {
			if texts[i] = r.literal(c, c.Arguments[i], g); c == last && !g.Unknown {
				s.Arguments = append(s.Arguments, search.Argument{Name: c.Arguments[i].Name, Value: texts[i]})
			}
			s.NeedsArguments = s.NeedsArguments || !g.Unknown
		}
		text := c.spell(texts)
		if c.made != nil && (c.IsConstructor || len(c.given) == 0 || c.given[0].object != c.made) {
			text = label(c.made) + " = " + text
		}
		statements, s.NeedsArguments = append(statements, text), s.NeedsArguments || c.Arguments == nil && len(c.Params) > 0
	}
	if last.Arguments != nil || len(last.Params) == 0 {
		s.Call = strings.Join(statements, "; ")
	}
	s.Arguments = append(s.Arguments, last.plain...)
	for _, a := range r.answers {
		if len(a.callee.Results) == 1 && !a.callee.Results[0].Type.Pointer {
			s.Arguments = append(s.Arguments, search.Argument{Name: a.callee.Name + "()", Value: a.n.String()})
		}
	}
	if r.stream != nil && r.stream.isRead {
		s.Arguments = append(s.Arguments, search.Argument{Name: []string{"stdin", "the file"}[btoi(r.stream.isOpened)], Value: quote(r.stream.text)})
		s.Call += " reading " + quote(r.stream.text)
	}
	if r.dir != "" && s.Call != "" {
		r.reproduce(&s)
	}
	return s
}

func label(o *object) string {
	if o.name == "this" || o.name == "" {
		return "object"
	}
	return o.name
}

// spell returns the call with the given arguments.
func (c *call) spell(arguments []string) string {
	name := c.Name
	switch {
	case c.IsConstructor:
		name, arguments = "new "+c.Arguments[0].Pointee, arguments[1:]
	case c.IsMethod:
		name, arguments = arguments[0]+"->"+strings.TrimPrefix(name, c.Arguments[0].Pointee+"::"), arguments[1:]
	}
	return name + "(" + strings.Join(arguments, ", ") + ")"
}

// literal returns an argument as its language would write it in place.
func (r *run) literal(c *call, a debuginfo.Argument, g given) string {
	switch {
	case g.Unknown:
		return "_"
	case g.object == nil && g.Into != nil:
		return "stdin"
	case c.Unit.IsRust():
		return rustLiteral(a, g)
	case g.object == nil:
		return numeral(a.Type, g.N, c.Unit)
	case g.isMade:
		return label(g.object)
	case g.isText:
		return quote(g.text)
	}
	var parts []string
	for _, f := range g.fields {
		if f.Unknown {
			continue
		}
		designator := f.path + " = "
		if index := f.offset / g.unit(); g.element != nil && (g.used > g.unit() || !g.element.IsRecord()) {
			designator = fmt.Sprintf("[%d]%s", index, designator)
		} else if g.element == nil {
			designator = ""
		}
		parts = append(parts, designator+r.literal(c, debuginfo.Argument{Type: f.typ}, f.given))
	}
	text := "{" + strings.Join(parts, ", ") + "}"
	switch {
	case a.Pointee == "":
		return text
	case g.extent == ample && g.used <= g.unit() && g.element.IsRecord():
		return "&(" + a.Pointee + ")" + text
	}
	return fmt.Sprintf("(%s[%d])%s", a.Pointee, g.size()/g.unit(), text)
}

// size returns the bytes that a caller has to give an object.
func (o *object) size() int64 {
	if o.extent != ample {
		return o.pointer.Into.Size()
	}
	return (max(o.used, int64(len(o.text))+1) + o.unit() - 1) / o.unit() * o.unit()
}

// numeral returns a number or a null pointer as C writes it.
func numeral(t *debuginfo.Type, n num.Int, unit debuginfo.Unit) string {
	switch value, small := n.Int64(); {
	case t.IsPointer():
		return "NULL"
	case t.IsBool() && !unit.IsC():
		return strconv.FormatBool(value != 0)
	case !small:
		return n.String() + "u"
	case value == -1<<63:
		return "(-9223372036854775807 - 1)"
	}
	return n.String()
}

// quote returns a string literal of C. Octal escapes end after three digits, whatever follows.
func quote(text []byte) string {
	var b strings.Builder
	for i, c := range text {
		switch at := strings.IndexByte("\"\\\n\t\r", c); {
		case at >= 0:
			b.WriteString(`\` + `"\ntr`[at:at+1])
		case c < ' ' || c > '~' || i > 0 && (c == '?' && text[i-1] == '?'):
			fmt.Fprintf(&b, `\%03o`, c)
		default:
			b.WriteByte(c)
		}
	}
	return `"` + b.String() + `"`
}

func rustLiteral(a debuginfo.Argument, g given) string {
	scalar := func(t *debuginfo.Type, n num.Int) string {
		if t.IsBool() {
			return strconv.FormatBool(!n.IsZero())
		}
		return n.String()
	}
	if g.object == nil {
		return scalar(a.Type, g.N)
	}
	borrow := "&"
	if strings.HasPrefix(a.Spelling, "&mut ") {
		borrow = "&mut "
	}
	items := make([]string, max(g.size()/g.unit(), int64(btoi(g.extent == ample))))
	for i := range items {
		items[i] = scalar(g.element, num.Int{})
	}
	for _, f := range g.fields {
		items[f.offset/g.unit()] = scalar(g.element, f.N)
	}
	var text strings.Builder
	t, _ := integer(g.element)
	for i, c := range g.text {
		items[i] = t.Wrap(num.I(int64(c))).String()
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			fmt.Fprintf(&text, `\x%02x`, c)
		} else {
			text.WriteByte(c)
		}
	}
	switch {
	case a.Spelling == "&str":
		return rustString(string(g.text))
	case a.Spelling == "&[u8]":
		return `b"` + text.String() + `"`
	case g.extent == ample:
		return borrow + items[0]
	}
	return borrow + "[" + strings.Join(items, ", ") + "]"
}

func rustString(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			fmt.Fprintf(&b, `\u{%x}`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
