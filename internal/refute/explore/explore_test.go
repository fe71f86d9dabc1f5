package explore_test

import (
	"flag"
	"slices"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/refute/explore"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/ranges"
	"github.com/pincer/pincer/internal/tuning"
)

var seeds = flag.Uint64("seeds", 1500, "the number of random programs")

func exact() tuning.Precision {
	return tuning.Precision{Cases: 256, Trips: 1 << 20, Patience: 1 << 20, Memory: 1 << 20}
}

func checksOf(f *cfg.Function) (checks []cfg.Value) {
	for i := range f.Instrs {
		if f.Instrs[i].Op == cfg.OpCheck {
			checks = append(checks, cfg.Value(i))
		}
	}
	return checks
}

// Each random program is run on all of its inputs. At any precision, slice and
// budget, no run may fail a proved check or leave the states of a loop head.
func TestNoRunContradictsAnExploration(t *testing.T) {
	var tally struct{ proved, beyondRanges, states int }
	for seed := range *seeds {
		program, routines := cfgtest.Program(seed)
		f := program.Entry
		given, checks := ranges.Analyze(f, ranges.Givens{}), checksOf(f)
		if seed%5 == 0 {
			given = ranges.Trivial(f)
		}
		asked := checks[:min(len(checks), 1+int(seed%3))]
		p := tuning.Precision{
			Cases: [...]int64{0, 4, 256}[seed/2%3], Trips: int64(seed % 7 * 4), Patience: int32(seed % 4 * 3),
			Memory: [...]int{1 << 20, 1 << 20, 200}[seed/6%3],
		}
		result := explore.New(f, given, asked, [...]int{1000, 1000, 6}[seed/18%3]).Run(budget.Steps(2000<<(seed%11)), asked, p)
		failed := failures(routines[len(routines)-1], 100)
		for _, check := range checks {
			if result.Proves(check) {
				if tally.proved++; !given.Proves(check) {
					tally.beyondRanges++
				}
			}
		}
		for site := range failed {
			isOpen := func(check cfg.Value) bool { return f.At(check).Site == site && !result.Proves(check) }
			if slices.Contains(f.Sites, site) && !slices.ContainsFunc(checks, isOpen) {
				t.Fatalf("seed %d: the check on line %d was proved, but fails\n%s", seed, site.Pos.Line, f)
			}
		}
		if !result.Forgot() {
			tally.states += checkInvariants(t, seed, f, result)
		}
	}
	if t.Logf("%+v", tally); tally.beyondRanges == 0 || tally.states == 0 {
		t.Errorf("too little was found: %+v", tally)
	}
}

// failures returns the checks that some run of r fails, by a machine that shares no code with the analyzer.
func failures(r *cfgtest.Routine, steps int) map[*cfg.Site]bool {
	failed := map[*cfg.Site]bool{}
	for args := range cfgtest.Arguments(r.Function) {
		m := cfgtest.Machine{Steps: steps}
		m.Run(r, cfgtest.Small(args[0]), cfgtest.Small(args[1]))
		for _, site := range m.Failed {
			failed[site] = true
		}
	}
	return failed
}

// checkInvariants returns the number of states that it compared with one that says something.
func checkInvariants(t *testing.T, seed uint64, f *cfg.Function, result *explore.Result) (states int) {
	var invariants []block.Relation
	for _, loop := range f.Loops {
		invariants = append(invariants, result.Invariant(loop))
	}
	for args := range cfgtest.Arguments(f) {
		m := cfg.Interpreter{Steps: 300}
		m.Visit = func(in *cfg.Function, b *cfg.Block, values []cfg.Datum) bool {
			if in == f && b.IsHead() && !invariants[b.Loop.Index].IsTrue() {
				if states++; !holds(invariants[b.Loop.Index], values) {
					t.Fatalf("seed %d: a run on %v leaves the states of b%d\n%s", seed, args, b.Index, f)
				}
			}
			return true
		}
		m.Run(f, args)
	}
	return states
}

func holds(r block.Relation, values []cfg.Datum) bool {
	point := make(domains.Point, len(r.Dims))
	for i, d := range r.Dims {
		if !values[d.Value].Known {
			return true
		}
		point[i] = values[d.Value].N.Rat()
	}
	all := func(cs []domains.Constraint) bool {
		return !slices.ContainsFunc(cs, func(c domains.Constraint) bool { return !c.Holds(point) })
	}
	return all(r.Facts) && (len(r.Cases) == 0 || slices.ContainsFunc(r.Cases, all))
}

// With all values split into cases, what no run fails is proved, but for the odd
// guard that the slice leaves out.
func TestExactExplorationProvesWhatHolds(t *testing.T) {
	var safe, proved int
	for seed := range *seeds {
		program, routines := cfgtest.Program(2 * seed) // without operations that may be arbitrary
		f := program.Entry
		if len(f.Callees()) > 0 {
			continue
		}
		given, failed := ranges.Analyze(f, ranges.Givens{}), failures(routines[len(routines)-1], 1000)
		open := slices.DeleteFunc(checksOf(f), given.Proves)
		result := explore.New(f, given, open, 1000).Run(nil, open, exact())
		for _, check := range open {
			if failed[f.At(check).Site] {
				continue
			}
			if safe++; result.Proves(check) {
				proved++
			}
		}
	}
	if t.Logf("%d of %d", proved, safe); safe == 0 || proved*10 < safe*8 {
		t.Errorf("proved %d of the %d checks that hold and that ranges leave open", proved, safe)
	}
}

// build returns the function with the given parameters that body writes. Check adds an assertion.
func build(params []cfg.Type, body func(b *cfg.Builder, check func(cond cfg.Value))) *cfg.Function {
	f := &cfg.Function{Name: "f"}
	for _, t := range params {
		f.Params = append(f.Params, cfg.Param{Type: t, Free: true})
	}
	b := cfg.NewBuilder(f)
	body(b, func(cond cfg.Value) { b.Check(&cfg.Site{Kind: checkkind.Assert, Fatal: true}, cond, cfg.None) })
	b.Return(nil)
	b.Finish()
	return f
}

// when runs then if cond holds.
func when(b *cfg.Builder, cond cfg.Value, then func()) {
	inside, after := b.NewBlock(), b.NewBlock()
	b.Branch(cond, inside, after)
	b.SetBlock(inside)
	then()
	b.Jump(after)
	b.SetBlock(after)
}

func explored(f *cfg.Function, p tuning.Precision) (*explore.Result, []cfg.Value) {
	checks := checksOf(f)
	return explore.New(f, ranges.Analyze(f, ranges.Givens{}), checks, 1000).Run(nil, checks, p), checks
}

// Words stand for numbers of any width: the results at the ends of wide types are those of Eval.
func TestWideArithmeticIsSound(t *testing.T) {
	types := []cfg.Type{cfg.Signed(32), cfg.Signed(64), cfg.Unsigned(64), cfg.Signed(65), cfg.Unsigned(128)}
	ends := func(t cfg.Type) []num.Int {
		return []num.Int{t.Min(), t.Max(), t.Wrap(num.I(-1)), t.Wrap(num.Pow2(63).Sub(num.I(1))), t.Wrap(num.Pow2(32)), num.I(3)}
	}
	for op := cfg.OpAdd; op <= cfg.OpMax; op++ {
		for i, from := range slices.Repeat(types, 2) {
			to := types[(i+i/len(types))%len(types)]
			for _, x := range ends(from) {
				for _, y := range ends(from) {
					want, defined := (&cfg.Instr{Op: op, Type: to}).Eval(x, y, y)
					if !defined {
						continue
					}
					f := build([]cfg.Type{from, from}, func(b *cfg.Builder, check func(cfg.Value)) {
						b.Assume(b.And(b.Eq(b.Param(0), b.Const(from, x)), b.Eq(b.Param(1), b.Const(from, y))))
						check(b.Ne(b.Binary(op, to, b.Param(0), b.Param(1)), b.Const(to, want)))
					})
					checks := checksOf(f)
					if explore.New(f, ranges.Trivial(f), checks, 100).Run(nil, checks, exact()).Proves(checks[0]) {
						t.Errorf("%v of %v and %v in %v was proved not to be %v", op, x, y, to, want)
					}
				}
			}
		}
	}
}

func TestFlagThatIsTestedTwice(t *testing.T) {
	i32 := cfg.Signed(32)
	f := build([]cfg.Type{i32}, func(b *cfg.Builder, check func(cfg.Value)) {
		locked := b.NewCell(i32, nil)
		b.Store(locked, b.Int(i32, 0))
		when(b, b.Ne(b.Param(0), b.Int(i32, 0)), func() { b.Store(locked, b.Int(i32, 1)) })
		when(b, b.Eq(b.Int(cfg.Signed(8), 0), b.Param(0)), func() { check(b.Eq(b.Load(locked), b.Int(i32, 0))) })
	})
	if result, checks := explored(f, tuning.Precision{Memory: 1000}); !result.Proves(checks[0]) {
		t.Errorf("the check was not proved\n%s", f)
	}
}

// States that differ only in a dead parameter merge, so its range must decide nothing afterwards.
func TestDeadParameterRestrictsNothing(t *testing.T) {
	i32 := cfg.Signed(32)
	for _, needle := range []int64{-5, 5} {
		f := build([]cfg.Type{i32}, func(b *cfg.Builder, check func(cfg.Value)) {
			found := b.Eq(b.Param(0), b.Int(i32, needle))
			when(b, b.Lt(b.Param(0), b.Int(i32, 0)), func() { b.Assume(b.Lt(b.Int(i32, -100), b.Param(0))) })
			when(b, found, func() { check(b.Bool(false)) })
		})
		if result, checks := explored(f, tuning.Precision{Memory: 1000}); result.Proves(checks[0]) {
			t.Errorf("the check was proved, but fails for %d\n%s", needle, f)
		}
	}
}

// triangle sums the numbers below an argument of at most n, and checks two bounds of which the first holds.
func triangle(n int64) *cfg.Function {
	i32 := cfg.Signed(32)
	return build([]cfg.Type{i32}, func(b *cfg.Builder, check func(cfg.Value)) {
		b.Assume(b.And(b.Le(b.Int(i32, 0), b.Param(0)), b.Le(b.Param(0), b.Int(i32, n))))
		start := b.NewBlock()
		b.Jump(start)
		b.SetBlock(start)
		i, sum := b.NewCell(i32, nil), b.NewCell(i32, nil)
		b.Store(i, b.Param(0))
		b.Store(sum, b.Int(i32, 0))
		head, body, after := b.NewBlock(), b.NewBlock(), b.NewBlock()
		b.Jump(head)
		b.SetBlock(head)
		b.Branch(b.Lt(b.Int(i32, 0), b.Load(i)), body, after)
		b.SetBlock(body)
		b.Store(i, b.Binary(cfg.OpSub, i32, b.Load(i), b.Int(i32, 1)))
		b.Store(sum, b.Binary(cfg.OpAdd, i32, b.Load(sum), b.Load(i)))
		b.Jump(head)
		b.SetBlock(after)
		check(b.Le(b.Load(sum), b.Int(i32, n*(n-1)/2)))
		check(b.Lt(b.Load(sum), b.Int(i32, n*(n-1)/2)))
	})
}

func TestCasesOfAnArgument(t *testing.T) {
	p := exact()
	p.Memory = 1000
	result, checks := explored(triangle(50), p)
	if !result.Proves(checks[0]) || !result.Forgot() {
		t.Errorf("proved: %v, forgot states: %v; want both", result.Proves(checks[0]), result.Forgot())
	}
	if lead := result.Lead(checks[1]); lead == nil || !lead.Args[0].Is(50) || !lead.Final {
		t.Errorf("the lead is %+v, want the argument 50", lead)
	}
}

// Counters that grow without end on separate paths are widened long before their states fill the budget.
func TestForkingLoopIsWidenedEarly(t *testing.T) {
	i32 := cfg.Signed(32)
	f := build(nil, func(b *cfg.Builder, check func(cfg.Value)) {
		x, y, head := b.NewCell(i32, nil), b.NewCell(i32, nil), b.NewBlock()
		b.Store(x, b.Int(i32, 0))
		b.Store(y, b.Int(i32, 0))
		b.Jump(head)
		b.SetBlock(head)
		when(b, b.Input(cfg.Bool(), "choice"), func() { b.Store(y, b.Load(x)) })
		check(b.Le(b.Load(y), b.Load(x)))
		b.Store(x, b.Binary(cfg.OpAdd, i32, b.Load(x), b.Int(i32, 1)))
		b.Jump(head)
		b.SetBlock(b.NewBlock())
	})
	checks, steps := checksOf(f), budget.Steps(10_000_000)
	p := tuning.Precision{Patience: 4000, Memory: 1 << 20}
	lead := explore.New(f, ranges.Trivial(f), checks, 100).Run(steps, checks, p).Lead(checks[0])
	if lead == nil || lead.Final {
		t.Errorf("after %d steps the lead is %+v, want one from a widened state", steps.Used(), lead)
	}
}

func BenchmarkExplore(b *testing.B) {
	const n = 1000
	f, p := triangle(n), exact()
	p.Cases = n + 1
	b.ReportAllocs()
	for b.Loop() {
		explored(f, p)
	}
}
