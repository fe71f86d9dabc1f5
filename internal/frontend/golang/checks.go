package golang

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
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

func (l *function) conversionMessage(to types.Type) string {
	return "the value fits in " + types.TypeString(to, func(p *types.Package) string {
		if p == l.pkg.Pkg {
			return ""
		}
		return p.Name()
	})
}

// check adds a check, unless the operation is not written in the source.
func (l *function) check(kind checkkind.Kind, pos token.Pos, message string, holds, subject cfg.Value) {
	if pos.IsValid() {
		l.b.Check(&cfg.Site{Kind: kind, Pos: l.position(pos), Message: message, Fatal: kind != checkkind.Conversion}, holds, subject)
	}
}

// stopUnless ends the runs in which a condition fails.
func (l *function) stopUnless(holds cfg.Value) {
	next := l.b.NewBlock()
	l.b.Branch(holds, next, l.b.NewBlock())
	l.b.SetBlock(next)
}

// mayPanic keeps replays from passing an operation whose failure is not modelled.
func (l *function) mayPanic(reason string) {
	if !l.passed.unsure {
		l.stopUnless(l.b.Havoc(cfg.Bool(), reason))
		l.passed.unsure = true
	}
}

// mayStop is for an operation that may also block or loop for ever.
func (l *function) mayStop(reason string) {
	l.b.MayStop(reason)
	l.passed.unsure = true
}

// dereference ends the runs in which a pointer is nil.
func (l *function) dereference(pointer ssa.Value) {
	switch v := l.memory.Resolve(pointer).(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr:
	case *ssa.Parameter:
		if !l.passed.unsure && !slices.Contains(l.passed.present, ssa.Value(v)) {
			l.stopUnless(l.part(v, shape.Present))
			l.passed.present = append(slices.Clip(l.passed.present), v)
		}
	default:
		l.mayPanic("whether a pointer is nil")
	}
}
