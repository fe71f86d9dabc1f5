package ir

import (
	"strconv"
	"strings"
)

// Attrs is a set of the attributes of functions, parameters and results that matter here.
type Attrs uint32

// The attributes.
const (
	NoReturn Attrs = 1 << iota
	NoUnwind
	ReturnsTwice
	OptNone
	ReadOnly   // writes no memory that the module can reach; of a parameter, not through it
	ArgMemOnly // writes only through its pointer arguments
	NoUndef
	NoCapture
	NoAlias
	NonNull
	ByValue // the callee gets a copy of the object
	StructResult
	SignExt
	ZeroExt
	Ranged
)

// Attr holds the attributes of a parameter, argument or result.
type Attr struct {
	Attrs
	Low, High int64 // if Ranged: the value lies in [Low, High), which may wrap around
	Bytes     int64 // that a pointer is dereferenceable for
	Type      *Type // of the object, if ByValue or StructResult
}

// Has reports whether a holds any of b.
func (a Attrs) Has(b Attrs) bool { return a&b != 0 }

// CallAttrs holds the attributes written at a call.
type CallAttrs struct {
	Func   Attrs
	Result Attr
	Args   []Attr
}

// A groupUse is a reference to an attribute group, which is defined at the end of the file.
type groupUse struct {
	attrs *Attrs
	group token
}

func attrNamed(word string) Attrs {
	switch word {
	case "noreturn":
		return NoReturn
	case "nounwind":
		return NoUnwind
	case "returns_twice":
		return ReturnsTwice
	case "optnone":
		return OptNone
	case "readonly", "readnone", "inaccessiblememonly":
		return ReadOnly
	case "argmemonly", "inaccessiblemem_or_argmemonly":
		return ArgMemOnly
	case "noundef":
		return NoUndef
	case "nocapture":
		return NoCapture
	case "noalias":
		return NoAlias
	case "nonnull":
		return NonNull
	case "byval":
		return ByValue
	case "sret":
		return StructResult
	case "signext":
		return SignExt
	case "zeroext":
		return ZeroExt
	}
	return 0
}

// attribute reads one attribute with its arguments.
func (p *parser) attribute(a *Attr) {
	name := p.next()
	if name.kind == tokString {
		if p.accept('=') {
			p.expect(tokString)
		}
		return
	}
	a.Attrs |= attrNamed(name.text)
	switch {
	case attrNamed(name.text).Has(ByValue|StructResult) && p.accept('('):
		a.Type = p.typ()
		p.expect(')')
	case p.tok.kind == '(':
		start := p.tok.pos
		end := p.skip(nil)
		a.applyArguments(name.text, p.src[start+1:end])
	case p.accept('='), name.text == "align", name.text == "cc":
		p.count()
	}
}

func (a *Attr) applyArguments(name, args string) {
	switch name {
	case "captures":
		if !strings.Contains(args, "provenance") {
			a.Attrs |= NoCapture
		}
	case "dereferenceable", "dereferenceable_or_null":
		if n, err := strconv.ParseInt(args, 10, 64); err == nil && n < maxSize {
			a.Bytes = max(a.Bytes, n)
		}
	case "memory":
		a.Attrs |= memoryEffects(args)
	case "range":
		if words := strings.Fields(strings.ReplaceAll(args, ",", " ")); len(words) == 3 {
			low, err1 := strconv.ParseInt(words[1], 10, 64)
			high, err2 := strconv.ParseInt(words[2], 10, 64)
			if err1 == nil && err2 == nil {
				a.Attrs, a.Low, a.High = a.Attrs|Ranged, low, high
			}
		}
	}
}

func memoryEffects(args string) Attrs {
	effects := ReadOnly
	for item := range strings.SplitSeq(args, ",") {
		place, access, found := strings.Cut(strings.TrimSpace(item), ":")
		if !found {
			place, access = "", place
		}
		switch access = strings.TrimSpace(access); {
		case access == "none" || access == "read" || place == "inaccessiblemem":
		case place == "argmem":
			effects = ArgMemOnly
		default:
			return 0
		}
	}
	return effects
}

// leadingAttrs reads the attributes that stand before a type.
func (p *parser) leadingAttrs() (a Attr) {
	for p.tok.kind == tokString || p.tok.kind == tokWord && !p.atType() {
		p.attribute(&a)
	}
	return a
}

// paramAttrs reads the attributes between a type and a value or name.
func (p *parser) paramAttrs() (a Attr) {
	for p.tok.kind == tokString || p.tok.kind == tokWord && !p.atConstant() {
		p.attribute(&a)
	}
	return a
}

// funcAttr reads one function attribute or group reference, and reports whether there was one.
func (p *parser) funcAttr(attrs *Attrs) bool {
	switch p.tok.kind {
	case tokHash:
		p.groupUses = append(p.groupUses, groupUse{attrs, p.next()})
	case tokWord, tokString:
		var a Attr
		p.attribute(&a)
		*attrs |= a.Attrs
	default:
		return false
	}
	return true
}

func (p *parser) attributeGroup() {
	name := p.expect(tokHash).text
	p.expect('=')
	p.expect('{')
	var a Attr
	for p.tok.kind == tokWord || p.tok.kind == tokString {
		p.attribute(&a)
	}
	p.expect('}')
	p.groups[name] = a.Attrs
}
