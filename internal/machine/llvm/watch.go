package llvm

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A frame is what the machine keeps beside a call in progress.
type frame struct {
	*plan
	// The loop that it last came round has had so many iterations, and is next tried for a leap after due.
	loop            *cfg.Loop
	iterations, due int
}

func (r *run) frame() *frame { return &r.frames[r.h.Depth()-1] }

func (r *run) Enter(f *heap.Frame) {
	r.frames = append(r.frames[:r.h.Depth()-1], frame{plan: r.planOf(f.F)})
	r.t.Cover(r.frame().site)
}

func (r *run) Leave(f *heap.Frame, results []heap.Value) {
	if r.t.Shadowed() && len(results) == 1 {
		r.extrapolate(f, &results[0])
	}
}

func (r *run) Arrive(f *heap.Frame, from, to *cfg.Block) {
	own := r.frame()
	if from.End == cfg.Branch {
		r.t.Cover(own.site + uint32(len(f.F.Instrs)+2*from.Index+from.SuccIndex(to)))
		if note := own.branches[from.Index]; note.target > 0 {
			r.aim(f, from.Cond, note.should, note.target-1)
		} else if note.guard > 0 {
			each(f.F, from.Cond, true, func(v cfg.Value, _ bool) {
				r.relate(f, v, true, func(op search.Op, t search.Type, x, y search.Value) { r.t.Guard(note.guard-1, op, t, x, y) })
			})
		}
	}
	if !to.IsHead() || !own.counts[to.Loop.Index] {
		return
	}
	if own.iterations++; from != to.Loop.Latch() || own.loop != to.Loop {
		own.loop, own.iterations, own.due = to.Loop, 0, tuning.FirstLeap
	} else if own.iterations >= own.due {
		if own.due *= 2; r.leap(f, to.Loop) {
			own.iterations, own.due = 0, tuning.FirstLeap
		}
	}
}

func (r *run) Test(f *heap.Frame, v cfg.Value) {
	if own := r.frame(); f.F.At(v).Op == cfg.OpRead {
		r.consult(f, f.F.At(v), own.site+uint32(v))
	} else if !own.quiet[v] {
		r.relate(f, v, true, func(op search.Op, t search.Type, x, y search.Value) {
			r.t.Compare(own.site+uint32(v), op, t, x, y)
		})
	}
}

// aim tells the search how near a condition is to failing a target.
func (r *run) aim(f *heap.Frame, cond cfg.Value, should bool, target int) {
	each(f.F, cond, should, func(v cfg.Value, should bool) {
		r.relate(f, v, should, func(op search.Op, t search.Type, x, y search.Value) { r.t.Check(target, op, t, x, y) })
	})
}

func (r *run) Check(f *heap.Frame, v cfg.Value) {
	in := f.F.At(v)
	if target := r.frame().targets[v]; target > 0 && r.trial == nil {
		r.aim(f, in.Args[0], true, int(target-1))
	}
	if cond := f.Values[in.Args[0]]; cond.Unknown || !cond.N.IsZero() {
		return
	}
	each(f.F, in.Args[0], true, func(part cfg.Value, _ bool) {
		if inside := f.F.At(part); inside.Op == cfg.OpInside && f.Values[part].N.IsZero() {
			r.overrun(f.Values[inside.Args[0]])
		}
	})
	switch {
	case !in.Site.Fatal && in.Site.Kind == checkkind.Index:
		r.suspects = append(r.suspects, in)
	case in.Site.Fatal || in.Site.Since != checkkind.First || in.Site.Kind == checkkind.Assert: // and not poison that may be unused
		r.fail(in)
	}
}

// overrun judges an access that leaves the object of p. Of a caller's object, that says little unless its size was given.
func (r *run) overrun(p heap.Value) {
	switch o := r.objects[p.Into]; {
	case o == nil:
	case r.trial != nil:
		r.trial.overrun = r.trial.overrun || o.isTried
	case o.extent == ample:
		r.h.GiveUp("an access far from an argument")
	case o.extent == counted && o.count.N.IsZero():
		// Making a failure small tries this, and so shows where a length is taken wholly on trust.
		r.trusting[r.here()] = true
		fallthrough
	case o.doubtful, o.extent == counted && r.trusting[r.here()]:
		r.t.Misuse()
	}
}

func word() search.Type { return search.Type{Width: 64, Signed: true} }

// narrow returns the type that the search takes for t. Its solutions need not be right, so a wide one is cut.
func narrow(t cfg.Type) search.Type {
	if t.Width > 64 || t.Pointer {
		return word()
	}
	return search.Type{Width: uint8(t.Width), Signed: t.Signed}
}

func plain(x heap.Value) search.Value {
	return search.Value{N: heap.Low(x.N), Shadow: search.Shadow(x.Shadow)}
}

func lift(t cfg.Type, x search.Value) heap.Value {
	return heap.Value{N: t.Wrap(num.I(x.N)), Shadow: heap.Shadow(x.Shadow)}
}

// reading returns a type that has the values of two numbers, as far as one does.
func reading(x, y heap.Value) search.Type {
	_, xSmall := x.N.Int64()
	_, ySmall := y.N.Int64()
	return search.Type{Width: 64, Signed: xSmall && ySmall}
}

func (r *run) Derive(op cfg.Op, t cfg.Type, x, y heap.Value) heap.Shadow {
	typ, a, b := narrow(t), plain(x), plain(y)
	switch op {
	case cfg.OpMin, cfg.OpMax:
		if r.t.Compare(r.frame().site, search.Lt, reading(x, y), a, b) == (op == cfg.OpMin) {
			return x.Shadow
		}
		return y.Shadow
	case cfg.OpConvert:
		if t.Width >= 64 {
			return x.Shadow
		}
		return heap.Shadow(r.t.Derive(search.Convert, typ, a, b))
	case cfg.OpDiv, cfg.OpRem, cfg.OpShr:
		if typ.Wrap(a.N) != a.N || typ.Wrap(b.N) != b.N {
			typ = reading(x, y)
		}
	}
	operations := [...]search.Op{search.Add, search.Sub, search.Mul, search.Quo, search.Rem, search.Shl, search.Shr, search.And, search.Or, search.Xor}
	return heap.Shadow(r.t.Derive(operations[op-cfg.OpAdd], typ, a, b))
}

func (r *run) derive(op search.Op, t search.Type, x, y search.Value) search.Value {
	return search.Value{N: op.Apply(t, x.N, y.N), Shadow: r.t.Derive(op, t, x, y)}
}

// A teller is told a comparison.
type teller func(op search.Op, t search.Type, x, y search.Value)

// relate tells the comparisons that hold if the condition v is as it should be.
func (r *run) relate(f *heap.Frame, v cfg.Value, should bool, tell teller) {
	in := f.F.At(v)
	x, y := f.Values[in.Args[0]], f.Values[in.Args[len(in.Args)-1]]
	a, b, t := plain(x), plain(y), reading(x, y)
	if !f.F.At(in.Args[0]).Type.Signed && !f.F.At(in.Args[len(in.Args)-1]).Type.Signed && x.Into == nil {
		t.Signed = false
	}
	switch {
	case x.Unknown || y.Unknown:
	case in.Op == cfg.OpFits:
		r.relateFit(f, in, tell)
	case in.Op == cfg.OpInside:
		if o := r.objects[x.Into]; x.Into != nil && (o == nil || o.extent != ample) {
			if a.Shadow != 0 || a.N < 0 {
				tell(search.Le, word(), search.Value{}, a)
			}
			tell(search.Le, word(), r.derive(search.Add, word(), a, b), search.Value{N: x.Into.Size(), Shadow: search.Shadow(x.Into.SizeShadow)})
		}
	case x.Into != y.Into:
	case in.Op == cfg.OpEq && should:
		tell(search.Eq, t, a, b)
	case in.Op == cfg.OpEq:
		tell(search.Lt, search.Type{Width: 64}, search.Value{}, r.derive(search.Sub, word(), a, b))
	case in.Op == cfg.OpLt && should:
		tell(search.Lt, t, a, b)
	case should:
		tell(search.Le, t, a, b)
	case in.Op == cfg.OpLt:
		tell(search.Le, t, b, a)
	default:
		tell(search.Lt, t, b, a)
	}
}

// relateFit tells what it takes for a number to fit a type. If the type has 64 bits, the number may have more than
// the search knows, so the comparison is solved for the first operand.
func (r *run) relateFit(f *heap.Frame, fits *cfg.Instr, tell teller) {
	x, t, from := f.Values[fits.Args[0]], narrow(fits.Into), f.F.At(fits.Args[0])
	least, most := search.Value{N: heap.Low(fits.Into.Min())}, search.Value{N: heap.Low(fits.Into.Max())}
	if fits.Into.Width < 64 {
		tell(search.Le, word(), least, plain(x))
		tell(search.Le, word(), plain(x), most)
		return
	}
	if fits.Into.Width > 64 || !slices.Contains([]cfg.Op{cfg.OpAdd, cfg.OpSub, cfg.OpMul}, from.Op) {
		return
	}
	a, b := plain(f.Values[from.Args[0]]), plain(f.Values[from.Args[1]])
	switch negative := t.Signed && b.N < 0; {
	case from.Op == cfg.OpAdd && negative:
		tell(search.Le, t, r.derive(search.Sub, t, least, b), a)
	case from.Op == cfg.OpAdd:
		tell(search.Le, t, a, r.derive(search.Sub, t, most, b))
	case from.Op == cfg.OpSub && t.Signed && a.N >= 0:
		tell(search.Le, t, r.derive(search.Sub, t, a, most), b)
	case from.Op == cfg.OpSub && t.Signed:
		tell(search.Le, t, b, r.derive(search.Sub, t, a, least))
	case from.Op == cfg.OpSub:
		tell(search.Le, t, b, a)
	case b.N != 0 && !negative:
		tell(search.Le, t, a, r.derive(search.Quo, t, most, b))
	}
}

// consult tells the search of a read from a table with an entry for each character: it suggests one
// character for each of the table's values.
func (r *run) consult(f *heap.Frame, read *cfg.Instr, site uint32) {
	element := f.F.At(read.Args[0])
	if element.Op != cfg.OpOffset || r.consulted[site] {
		return
	}
	table, index, size := f.Values[element.Args[0]], f.Values[element.Args[1]], heap.Low(f.Values[element.Args[2]].N)
	if index.Shadow == 0 || index.N.BitLen() > 8 || size <= 0 || !heap.Inside(table, num.I(128*size)) {
		return
	}
	r.consulted[site], r.h.Steps = true, r.h.Steps-128
	var seen []int64
	for k := int64(0); k < 128 && len(seen) < tuning.TableValues; k++ {
		c := (k + '0') % 128 // digits and letters first
		if x := heap.Low(r.h.Load(table.Plus(c*size), read.Type, read.Access.Size).N); !slices.Contains(seen, x) {
			seen = append(seen, x)
			r.t.Match(site, search.Shadow(index.Shadow), 0, 1, []byte{byte(c)})
		}
	}
}
