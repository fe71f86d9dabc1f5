package llvm

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/rust"
)

// operationSite returns a new site for a check of the operation v, which ends the run unless it only gives poison.
func (l *arithmetic) operationSite(kind checkkind.Kind, v *ir.Value) *cfg.Site {
	site := l.site(kind, v)
	if kind == checkkind.Shift || kind == checkkind.Overflow && v.Op != ir.OpSDiv && v.Op != ir.OpSRem {
		site.Fatal = l.poisonEndsRun(v)
	}
	return site
}

func signedShiftSite(v *ir.Value, pos cfg.Pos) *cfg.Site {
	text := "signed left shift is of no negative value and fits in " + strconv.Itoa(v.Type.Bits) + " bits"
	return &cfg.Site{Kind: checkkind.Overflow, Pos: pos, Message: text, Since: checkkind.EveryAccess}
}

// fail emits the check that a call of a failure routine is unreachable. Where the optimizer has
// merged several calls, the line number among the arguments still tells assertions apart.
func (l *calls) fail(kind checkkind.Kind, v *ir.Value) {
	site := l.site(kind, v)
	site.Fatal = l.call(v).Body == nil // or else its body says how the run goes on
	if exact := l.program.exact; exact != nil {
		exact.Deliberate[site] = kind == checkkind.Assert || library.IsDeliberate(l.call(v).Name) && !v.Role.Has(ir.Borrowed)
	}
	if v.Role.Has(ir.Borrowed) || l.call(v).Kind == library.Plain {
		site.Since = checkkind.Libraries
	}
	if l.position(v, cfg.Pos{}).IsValid() {
		l.b.Check(site, l.b.Bool(false), cfg.None)
		return
	}
	site.Pos = l.out.Pos // a neighbouring line might be that of an assertion that holds
	isLine := func(arg *ir.Value) bool { return arg.Op == ir.OpInt && arg.Type.Bits == 32 && arg.Int > 0 }
	for _, arg := range v.CallArgs() {
		lines := []*ir.Value{arg}
		if arg.Op == ir.OpPhi || arg.Op == ir.OpSelect {
			lines = l.Choices(arg)
		}
		if kind != checkkind.Assert || slices.ContainsFunc(lines, func(line *ir.Value) bool { return !isLine(line) }) {
			continue
		}
		for _, line := range lines {
			own := *site
			own.Pos.Line = int32(line.Int)
			l.b.Check(&own, l.b.Ne(l.value(arg), l.value(line)), cfg.None)
		}
		return
	}
	l.b.Check(site, l.b.Bool(false), cfg.None)
}

func message(kind checkkind.Kind, v *ir.Value) string {
	width := v.Type.Bits
	if v.Type.Kind == ir.Vector {
		width = v.Type.Elem.Bits
	}
	switch kind {
	case checkkind.Assert:
		return "the assertion holds"
	case checkkind.Panic:
		return cmp.Or(rust.Message(v), "the panic is unreachable")
	case checkkind.Division:
		return "the divisor is not zero"
	case checkkind.Shift:
		return "the shift amount is below " + strconv.Itoa(width)
	case checkkind.Index:
		return "the access is inside its object"
	}
	reading := "signed "
	if v.Flags&(ir.NSW|ir.NUW) == ir.NUW {
		reading = "unsigned "
	}
	return reading + operationName(v.Op) + " fits in " + strconv.Itoa(width) + " bits"
}

func operationName(op ir.Op) string {
	switch op {
	case ir.OpAdd:
		return "addition"
	case ir.OpSub:
		return "subtraction"
	case ir.OpMul:
		return "multiplication"
	case ir.OpShl:
		return "left shift"
	case ir.OpCall:
		return "absolute value"
	}
	return "division"
}

// arithmeticChecks returns the kinds of the checks on an arithmetic instruction.
func arithmeticChecks(v *ir.Value) (kinds []checkkind.Kind) {
	switch v.Op {
	case ir.OpSDiv, ir.OpSRem:
		return []checkkind.Kind{checkkind.Division, checkkind.Overflow}
	case ir.OpUDiv, ir.OpURem:
		return []checkkind.Kind{checkkind.Division}
	case ir.OpShl, ir.OpLShr, ir.OpAShr:
		kinds = append(kinds, checkkind.Shift)
	}
	if v.Flags&(ir.NSW|ir.NUW) != 0 && v.Op >= ir.OpAdd && v.Op <= ir.OpShl {
		kinds = append(kinds, checkkind.Overflow)
	}
	return kinds
}

// sitesIn lists the checks in blocks that are not lowered, as far as the instructions alone tell.
func (f *function) sitesIn(blocks []*ir.Block) (sites []*cfg.Site) {
	for _, b := range blocks {
		pos := f.out.Pos
		for _, v := range b.Instrs {
			if pos = f.position(v, pos); f.isUnchecked(v) {
				continue
			}
			if _, signed := f.program.shifts[v]; signed {
				sites = append(sites, signedShiftSite(v, pos))
			}
			for _, kind := range f.checksOf(v) {
				sites = append(sites, &cfg.Site{Kind: kind, Pos: pos, Message: message(kind, v), Fatal: true})
			}
		}
	}
	return sites
}

func (f *function) checksOf(v *ir.Value) []checkkind.Kind {
	switch v.Op {
	case ir.OpLoad, ir.OpStore:
		if n := len(v.Args); n > 0 && v.Args[n-1].Op != ir.OpAlloca && v.Args[n-1].Op != ir.OpGlobal {
			return []checkkind.Kind{checkkind.Index}
		}
	case ir.OpCall:
		switch f.program.library.Describe(v).Kind {
		case library.Fail, library.Assert:
			return []checkkind.Kind{checkkind.Assert}
		case library.Panic:
			return []checkkind.Kind{checkkind.Panic}
		}
	}
	return arithmeticChecks(v)
}
