package term

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
)

// inlineDepth is how deep a printed expression nests before a part of it is given a name.
const inlineDepth = 40

// String returns t as one SMT-LIB expression, with let for what it shares.
func (s *Store) String(t Term) string {
	p := s.NewPrinter()
	var out strings.Builder
	named := p.plan(t, func(Term) {})
	for _, u := range named {
		fmt.Fprintf(&out, "(let ((%s %s)) ", sharedName(u), p.body(u))
	}
	return out.String() + p.reference(t) + strings.Repeat(")", len(named))
}

// Printer prints the terms of one SMT-LIB script. It declares each variable, and defines each
// shared term, the first time it is needed.
type Printer struct {
	store *Store
	named Map[bool] // declared or defined
}

// NewPrinter returns a printer that has declared nothing.
func (s *Store) NewPrinter() *Printer { return &Printer{store: s} }

// Print returns an expression for t, and the commands that must come before it, one per line.
// Later results rely on those commands, so they must not be popped.
func (p *Printer) Print(t Term) (commands, expression string) {
	s := p.store
	var out strings.Builder
	named := p.plan(t, func(v Term) { fmt.Fprintf(&out, "(declare-fun %s () %s)\n", Symbol(s.Name(v)), s.Sort(v)) })
	for _, u := range named {
		fmt.Fprintf(&out, "(define-fun %s () %s %s)\n", sharedName(u), s.Sort(u), p.body(u))
	}
	return out.String(), p.reference(t)
}

// plan reports the new variables below root, and returns the terms that need a name, arguments first.
func (p *Printer) plan(root Term, declare func(Term)) (named []Term) {
	s := p.store
	var order []Term
	var depth, uses Map[int32]
	s.PostOrder(root, func(t Term) bool { return p.named.Get(t) || depth.Get(t) != 0 }, func(t Term) {
		depth.Set(t, 1)
		order = append(order, t)
		for _, a := range s.Args(t) {
			*uses.At(a)++
		}
	})
	for _, t := range order {
		deepest, flat := int32(0), true
		for _, a := range s.Args(t) {
			flat = flat && s.Kind(a) <= Var
			if !p.named.Get(a) {
				deepest = max(deepest, depth.Get(a))
			}
		}
		depth.Set(t, deepest+1)
		switch short := flat && len(s.Args(t)) <= 2; {
		case s.Kind(t) == Var:
			declare(t)
			p.named.Set(t, true)
		case uses.Get(t) > 1 && !short || deepest >= inlineDepth:
			named = append(named, t)
			p.named.Set(t, true)
		}
	}
	return named
}

func sharedName(t Term) string { return "?t!" + strconv.Itoa(int(t)) }

func (p *Printer) reference(t Term) string {
	s := p.store
	switch v, isConst := s.Value(t); {
	case isConst:
		return s.literal(s.Sort(t), v)
	case s.Kind(t) == Var:
		return Symbol(s.Name(t))
	case p.named.Get(t):
		return sharedName(t)
	}
	return p.body(t)
}

func (p *Printer) body(t Term) string {
	s := p.store
	kind := s.Kind(t)
	if kind == Sum {
		return p.sum(t)
	}
	parts := []string{s.operator(t)}
	for _, a := range s.Args(t) {
		switch {
		case kind == Mul:
			parts = append(parts, p.coerced(a, s.Sort(t)))
		case kind == Distinct && s.Sort(a) == Int && s.Features(t)&HasReal != 0:
			parts = append(parts, p.coerced(a, Real))
		default:
			parts = append(parts, p.reference(a))
		}
	}
	text := "(" + strings.Join(parts, " ") + ")"
	if (kind == Div || kind == Mod || kind == Quo) && s.Kind(s.Arg(t, 1)) != Const {
		// SMT-LIB leaves division by zero open, while these terms have a value there.
		zero := Literal(s.Sort(t), num.Rat{})
		atZero := zero
		if kind == Mod {
			atZero = "?x"
		}
		return fmt.Sprintf("(let ((?x %s) (?y %s)) (ite (= ?y %s) %s (%s ?x ?y)))", parts[1], parts[2], zero, atZero, kind)
	}
	return text
}

func (s *Store) operator(t Term) string {
	switch kind, sort := s.Kind(t), s.Sort(t); kind {
	case BVExtract:
		return fmt.Sprintf("(_ %s %d %d)", kind, s.Index(t)+sort.Width()-1, s.Index(t))
	case BVSignExtend:
		return fmt.Sprintf("(_ %s %d)", kind, sort.Width()-s.Sort(s.Arg(t, 0)).Width())
	case BVFromInt:
		return fmt.Sprintf("(_ %s %d)", kind, sort.Width())
	case Apply:
		return Symbol(s.Declaration(s.Function(t)).Name)
	case Pointwise:
		return "(_ map " + Symbol(s.Declaration(s.Function(t)).Name) + ")"
	case Fill:
		return "(as const " + s.SortName(sort) + ")"
	default:
		return kind.String()
	}
}

func (p *Printer) coerced(t Term, sort Sort) string {
	if p.store.Sort(t) != sort {
		return "(to_real " + p.reference(t) + ")"
	}
	return p.reference(t)
}

func (p *Printer) sum(t Term) string {
	s, sort := p.store, p.store.Sort(t)
	coefs, constant := s.Coefs(t)
	var parts []string
	for i, a := range s.Args(t) {
		switch text := p.coerced(a, sort); {
		case coefs[i].Is(1):
			parts = append(parts, text)
		case coefs[i].Is(-1):
			parts = append(parts, "(- "+text+")")
		default:
			parts = append(parts, "(* "+Literal(sort, coefs[i])+" "+text+")")
		}
	}
	if !constant.IsZero() {
		parts = append(parts, Literal(sort, constant))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return "(+ " + strings.Join(parts, " ") + ")"
}

// ValueString returns a value of any sort in SMT-LIB, without let, which clients do not expect there.
func (s *Store) ValueString(sort Sort, v num.Rat) string {
	var out strings.Builder
	s.writeSpelled(&out, s.Spell(sort, v))
	return out.String()
}

func (s *Store) writeSpelled(out *strings.Builder, t Term) {
	s.Charge(stepsPerTerm)
	if v, isConst := s.Value(t); isConst {
		out.WriteString(s.literal(s.Sort(t), v))
		return
	}
	var writes []Term
	for ; s.Kind(t) == Write; t = s.Arg(t, 0) {
		writes = append(writes, t)
	}
	out.WriteString(strings.Repeat("(store ", len(writes)) + "(" + s.operator(t) + " ")
	s.writeSpelled(out, s.Arg(t, 0))
	for _, write := range slices.Backward(writes) {
		out.WriteString(") ")
		s.writeSpelled(out, s.Arg(write, 1))
		out.WriteString(" ")
		s.writeSpelled(out, s.Arg(write, 2))
	}
	out.WriteString(")")
}

// literal is Literal for uninterpreted sorts too, whose elements are named as Z3 names them.
func (s *Store) literal(sort Sort, v num.Rat) string {
	if sort.IsOpaque() {
		return Symbol(strings.ReplaceAll(s.SortName(sort), "|", "") + "!val!" + v.String())
	}
	return Literal(sort, v)
}

// Literal returns a value of a sort that is not opaque in SMT-LIB.
func Literal(sort Sort, v num.Rat) string {
	switch {
	case sort == Bool:
		return strconv.FormatBool(!v.IsZero())
	case sort.IsBitVec() && sort.Width()%4 == 0:
		return "#x" + padded(v.Num().Big().Text(16), sort.Width()/4)
	case sort.IsBitVec():
		return "#b" + padded(v.Num().Big().Text(2), sort.Width())
	case v.Sign() < 0:
		return "(- " + Literal(sort, v.Neg()) + ")"
	case sort == Int:
		return v.String()
	case v.IsInt():
		return v.String() + ".0"
	}
	return "(/ " + v.Num().String() + ".0 " + v.Den().String() + ".0)"
}

func padded(digits string, length int) string {
	return strings.Repeat("0", length-len(digits)) + digits
}

// Symbol returns a name as an SMT-LIB symbol, quoted where it has to be. The two characters that
// no symbol can hold, | and \, are spelled %7C and %5C.
func Symbol(name string) string {
	simple := name != "" && (name[0] < '0' || name[0] > '9') && !strings.ContainsFunc(name, func(c rune) bool {
		alphanumeric := 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
		return !alphanumeric && !strings.ContainsRune("~!@$%^&*_-+=<>.?/", c)
	})
	if simple && !sexp.IsReserved(name) {
		return name
	}
	return "|" + strings.ReplaceAll(strings.ReplaceAll(name, "|", "%7C"), `\`, "%5C") + "|"
}
