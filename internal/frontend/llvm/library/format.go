package library

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// A formatKind says how a function reads the format that is its last fixed argument.
type formatKind uint8

const (
	noFormat formatKind = iota
	printing
	scanning
)

// A Format is what printf prints: some literal bytes, and a piece for each directive.
type Format struct {
	Literal    int64
	Directives []Directive
}

// A Directive is one conversion.
type Directive struct {
	Verb  byte
	Flags string
	// Width and Precision are Absent, FromArgument or a number.
	Width, Precision int64
	Length           string // such as "ll"
	Arg              int    // the position of what it converts
}

// What a width or a precision is, if not a number.
const (
	Absent       = -1
	FromArgument = -2
)

// applyFormat says what a call of the printf or scanf family does with its further arguments.
func (l *Library) applyFormat(m *Model, e *entry, call *ir.Value) {
	args, fixed := call.CallArgs(), len(e.params)
	format, constant := ConstantString(args[fixed-1])
	var params []Param
	ok := false
	switch {
	case !constant || l.hooks&e.runs&conversions != 0:
	case e.format == printing:
		m.Format, params, ok = parsePrinting(format, fixed)
	default:
		params, ok = l.target.parseScanning(format)
	}
	for i, p := range params {
		ok = ok && fixed+i < len(args) && (p.class == ir.Other || p.class == args[fixed+i].Type.Kind)
	}
	if !ok {
		m.Format, m.Rest = nil, Param{Measure: Unjudged, Writes: true, Kept: e.format == printing}
		m.Result.Free = false
		return
	}
	if m.Params = slices.Concat(m.Params, params); e.format == scanning {
		m.Result.High = int64(len(params))
		m.Result.Free = m.Result.Free && !strings.Contains(format, "n")
	}
}

// ConstantString returns the string that v points to, if that is the start of a constant.
func ConstantString(v *ir.Value) (string, bool) {
	if v.Op == ir.OpGEP && !slices.ContainsFunc(v.Args[1:], func(i *ir.Value) bool { return i.Op != ir.OpInt || i.Int != 0 }) {
		v = v.Args[0]
	}
	g := v.Target()
	if g == nil || !g.Constant || g.Linkage == ir.Interposable || g.Init == nil || g.Type.Kind != ir.Array || g.Type.Elem.Bits != 8 {
		return "", false
	}
	if g.Init.Op != ir.OpData {
		return "", g.Init.Op == ir.OpZero && g.Type.Len > 0
	}
	text, _, terminated := strings.Cut(g.Init.Text, "\x00")
	return text, terminated
}

// A cursor is the unread part of a format.
type cursor string

func (c *cursor) span(set string) string {
	rest := strings.TrimLeft(string(*c), set)
	taken := string(*c)[:len(*c)-len(rest)]
	*c = cursor(rest)
	return taken
}

func (c *cursor) accept(prefix string) bool {
	rest, ok := strings.CutPrefix(string(*c), prefix)
	*c = cursor(rest)
	return ok
}

// next returns the next byte, or 0.
func (c *cursor) next() (b byte) {
	if *c != "" {
		b, *c = (*c)[0], (*c)[1:]
	}
	return b
}

func (c *cursor) amount() int64 {
	if c.accept("*") {
		return FromArgument
	}
	digits := c.span("0123456789")
	if digits == "" {
		return Absent
	}
	n, _ := strconv.ParseInt(digits, 10, 32) // too large a number gives the largest
	return n
}

// parsePrinting reads a format of printf whose arguments start at the given position.
func parsePrinting(format string, first int) (f *Format, params []Param, ok bool) {
	f = &Format{}
	for c := cursor(format); c != ""; {
		if c.next() != '%' || c.accept("%") {
			f.Literal++
			continue
		}
		d := Directive{Flags: c.span("-+ #0'I"), Width: c.amount(), Precision: Absent}
		if c.accept(".") {
			if d.Precision = c.amount(); d.Precision == Absent {
				d.Precision = 0
			}
		}
		for _, amount := range [...]int64{d.Width, d.Precision} {
			if amount == FromArgument {
				params = append(params, number())
			}
		}
		d.Length, d.Verb, d.Arg = c.span("hlLqjzZt"), c.next(), first+len(params)
		switch {
		case d.Verb == 'm':
		case d.Verb == 's' && d.Length == "":
			params = append(params, printedString(d))
		case d.Verb == 's' || d.Verb == 'S':
			params = append(params, unjudged(false))
		case d.Verb == 'n':
			params = append(params, destination())
		case strings.IndexByte("pdiouxXbBcCfFeEgGaA", d.Verb) >= 0:
			params = append(params, Param{Kept: true}) // an address that is printed can be read back
		default:
			return nil, nil, false
		}
		f.Directives = append(f.Directives, d)
	}
	return f, params, true
}

func printedString(d Directive) Param {
	switch {
	case d.Precision == Absent:
		return text()
	case d.Precision == 0:
		return pointer()
	case d.Precision > 0:
		return Param{class: ir.Pointer, Measure: String, Size: Size{Unit: d.Precision}}
	case d.Arg > 32:
		return unjudged(false)
	}
	return textUpTo(d.Arg - 1)
}

// parseScanning reads a format of scanf.
func (t target) parseScanning(format string) (params []Param, ok bool) {
	for c := cursor(format); c != ""; {
		if c.next() != '%' || c.accept("%") {
			continue
		}
		skipped, width := c.accept("*"), c.amount()
		length, verb := c.span("hlLqjztm"), c.next()
		if verb == '[' {
			c.accept("^")
			c.next()
			_, rest, closed := strings.Cut(string(c), "]")
			if c, verb = cursor(rest), 's'; !closed {
				return nil, false
			}
		}
		p, known := t.scanned(verb, length, width)
		if !known {
			return nil, false
		}
		if !skipped {
			params = append(params, p)
		}
	}
	return params, true
}

// scanned returns the buffer that one conversion of scanf writes.
func (t target) scanned(verb byte, length string, width int64) (Param, bool) {
	var size int64
	switch verb {
	case 'd', 'i', 'o', 'u', 'x', 'X', 'n':
		size = map[string]int64{"hh": 1, "h": 2, "": t.integer, "l": t.long, "ll": 8, "q": 8, "L": 8, "j": 8, "z": t.pointer, "t": t.pointer}[length]
	case 'f', 'F', 'e', 'E', 'g', 'G':
		size = map[string]int64{"": 4, "l": 8}[length]
	case 'p':
		size = t.pointer
	case 'c', 's':
		if length == "" && verb == 'c' {
			size = max(1, width)
		} else if length == "" && width > 0 {
			size = width + 1
		}
	default:
		return Param{}, false
	}
	if size == 0 {
		return unjudged(true), true
	}
	return output(size), true
}
