package golang

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// What the checks require.
const (
	indexMessage    = "the index is in range"
	sliceMessage    = "the slice bounds are in range"
	makeMessage     = "the length is between zero and the capacity"
	arrayMessage    = "the slice is as long as the array"
	divisionMessage = "the divisor is not zero"
	shiftMessage    = "the shift amount is not negative"
	panicMessage    = "the panic is unreachable"
)

// An emitter writes numbers, conditions and checks into one graph.
type emitter struct {
	*lowerer
	b *cfg.Builder
	// sites has the checks of the generic function that the graph is an instance of, or else of the graph.
	sites    sites
	borrowed bool
	// at is the position of the last instruction that has one.
	at token.Pos
	// passed is what every run has been through when it gets here.
	passed passed
}

type sites map[siteKey]*cfg.Site

type siteKey struct {
	pos  token.Pos
	kind checkkind.Kind
}

// passed spares a run the same test twice.
type passed struct {
	// unsure is set after something that may have panicked. No replay gets that far.
	unsure bool
	// present has the parameters that were found not to be nil.
	present []ssa.Value
	// marked has the last few pointers and conditions for which it was marked that zero is a panic.
	marked []cfg.Value
	// bytes has the last few that were seen in strings.
	bytes []seenByte
	// found has the last few searches in strings.
	found []finding
}

// number returns a constant of a type that is just wide enough, which keeps exact results narrow.
func (l *emitter) number(n int64) cfg.Value {
	if n >= 0 && n < 1<<7 {
		return l.b.Int(cfg.Unsigned(7), n)
	}
	return l.b.Int(cfg.Signed(64), n)
}

func (l *emitter) assume(holds cfg.Value) {
	if n, ok := l.b.Constant(holds); !ok || n.IsZero() {
		l.b.Assume(holds)
	}
}

// and returns the conjunction of conditions, leaving out those that are constant.
func (l *emitter) and(x, y cfg.Value) cfg.Value { return l.connect(cfg.OpAnd, x, y) }

func (l *emitter) or(x, y cfg.Value) cfg.Value { return l.connect(cfg.OpOr, x, y) }

func (l *emitter) connect(op cfg.Op, x, y cfg.Value) cfg.Value {
	for range 2 {
		if n, ok := l.b.Constant(x); ok && n.IsZero() == (op == cfg.OpAnd) {
			return x
		} else if ok {
			return y
		}
		x, y = y, x
	}
	return l.b.Binary(op, cfg.Bool(), x, y)
}

func (l *emitter) compare(op token.Token, x, y cfg.Value) cfg.Value {
	if op == token.GTR || op == token.GEQ {
		x, y = y, x
	}
	if op == token.LSS || op == token.GTR {
		return l.b.Lt(x, y)
	}
	return l.b.Le(x, y)
}

// notNegative returns the condition 0 <= x.
func (l *emitter) notNegative(x cfg.Value) cfg.Value {
	if !l.b.Type(x).Signed {
		return l.b.Bool(true)
	}
	return l.b.Le(l.number(0), x)
}

func (l *emitter) isNull(p cfg.Value) cfg.Value { return l.b.Eq(p, l.b.Null()) }

// somewhere returns a pointer that is not null, to what is not known.
func (l *emitter) somewhere(reason string) cfg.Value {
	p := l.b.Havoc(cfg.Pointer(), reason)
	l.assume(l.b.Not(l.isNull(p)))
	return p
}

// check adds a check, unless the operation is not written in the source.
func (l *emitter) check(kind checkkind.Kind, pos token.Pos, message string, holds, subject cfg.Value) {
	l.checkSite(cfg.Site{Kind: kind, Message: message, Fatal: kind != checkkind.Conversion}, pos, holds, subject)
}

// checkCount is like check, for an index check about a length or a size.
func (l *emitter) checkCount(pos token.Pos, message string, holds, count cfg.Value) {
	l.checkSite(cfg.Site{Kind: checkkind.Index, Message: message, Fatal: true, Subject: cfg.Count}, pos, holds, count)
}

func (l *emitter) checkSite(site cfg.Site, pos token.Pos, holds, subject cfg.Value) {
	switch key := (siteKey{pos, site.Kind}); {
	case !pos.IsValid() && site.Fatal:
		l.unwinds(holds)
	case !pos.IsValid():
	case !l.borrowed:
		site.Pos = l.position(pos)
		if l.b.Check(&site, holds, subject); l.sites != nil {
			l.sites[key] = &site
		}
	case l.sites[key] != nil:
		l.b.Check(l.sites[key], holds, subject)
	case site.Fatal:
		l.stopUnless(holds)
	}
}

// stopUnless ends the runs in which a condition fails.
func (l *emitter) stopUnless(holds cfg.Value) {
	l.unwinds(holds)
	l.branchOff(holds)
}

// branchOff is like stopUnless, where the panic has been marked.
func (l *emitter) branchOff(holds cfg.Value) {
	next := l.b.NewBlock()
	l.b.Branch(holds, next, l.b.NewBlock())
	l.b.SetBlock(next)
}

// mayPanic keeps replays from passing an operation whose failure is not modelled.
func (l *emitter) mayPanic(reason string) {
	l.unwinds()
	l.barReplays(reason)
}

func (l *emitter) barReplays(reason string) {
	if !l.passed.unsure {
		l.b.MayEnd(reason)
		l.passed.unsure = true
	}
}

// mayStop is for an operation that may also block or loop for ever.
func (l *emitter) mayStop(reason string) {
	l.b.MayStop(reason)
	l.passed.unsure = true
}

// synchronize is for an operation after which the writes of other code show. Without data races, they show at no other.
func (l *emitter) synchronize(reason string) { l.b.Interfere(cfg.Callbacks, reason) }
