package cfg

import (
	"cmp"
	"slices"

	"github.com/pincer/pincer/internal/checkkind"
)

// Indirect is what an analysis of pointers knows of calls.
type Indirect struct {
	// Targets returns what a call through a pointer may run.
	Targets func(f *Function, call Value) Targets
	// Escapes reports whether f may be called through its address where no instruction shows it.
	Escapes func(f *Function) bool
}

// A Weaver turns the contracts of a program into checks and restrictions, in place.
//
// A function starts only in states that it requires, and each call checks that. A run that fails
// there ends. Each return checks what the function ensures, and goes on either way. Callers take
// that for granted, unless it is doubted.
type Weaver struct {
	// plain has the functions that weaving changes, as they were, with the visible ones first.
	plain   []*Function
	home    map[*Function]*Function // by plain function: the one in the program
	targets map[*Function]map[Value][]*Function
	escapes map[*Function]bool

	trusting bool
	doubted  map[Pos]bool // by the position of the clause, which the instances of a generic function share
	used     map[Pos]bool
	promises map[*Site]Pos
	sites    map[siteKey]*Site
}

type siteKey struct {
	owner      *Function
	clause, at Pos
}

// NewWeaver prepares to weave p. It calls indirect only if a function with a contract has its address taken.
func NewWeaver(p *Program, indirect func() Indirect) *Weaver {
	w := &Weaver{home: map[*Function]*Function{}, targets: map[*Function]map[Value][]*Function{}, escapes: map[*Function]bool{}, doubted: map[Pos]bool{}}
	if p.pointsToContract() {
		w.followPointers(p, indirect())
	}
	for _, hidden := range []bool{false, true} {
		for _, f := range p.Functions {
			if f.Hidden == hidden && (f.Contract != nil || w.targets[f] != nil || slices.ContainsFunc(f.Instrs, func(in Instr) bool { return in.Op == OpContract })) {
				f.Code() // so that all versions of f have one address
				plain := *f
				w.plain, w.home[&plain] = append(w.plain, &plain), f
			}
		}
	}
	return w
}

func (p *Program) pointsToContract() bool {
	has := func(o *Object) bool { return o != nil && o.Function != nil && o.Function.Contract != nil }
	return slices.ContainsFunc(p.Objects, func(o *Object) bool {
		return slices.ContainsFunc(o.Content, func(piece Piece) bool { return has(piece.Target) })
	}) || slices.ContainsFunc(p.Functions, func(f *Function) bool {
		return slices.ContainsFunc(f.Instrs, func(in Instr) bool { return has(in.Object) })
	})
}

func (w *Weaver) followPointers(p *Program, indirect Indirect) {
	for _, f := range p.Functions {
		w.escapes[f] = f.Contract != nil && indirect.Escapes(f)
		for v := range Value(len(f.Instrs)) {
			if f.At(v).Op != OpCallPointer {
				continue
			}
			for _, target := range indirect.Targets(f, v).Functions {
				if target.Contract == nil {
					continue
				}
				if w.targets[f] == nil {
					w.targets[f] = map[Value][]*Function{}
				}
				w.targets[f][v] = append(w.targets[f][v], target)
			}
		}
	}
}

// Weave gives each function its checks and restrictions, in place of those from an earlier call. Unless
// it is trusting, callers know nothing of what a function with a body ensures.
func (w *Weaver) Weave(trusting bool) {
	w.trusting = trusting
	w.used, w.promises, w.sites = map[Pos]bool{}, map[*Site]Pos{}, map[siteKey]*Site{}
	for _, plain := range w.plain {
		f := *plain
		f.woven, f.Sites = true, slices.Clip(plain.Sites)
		l := &loom{Weaver: w, plain: plain, out: &f}
		if plain.HasBody() {
			l.body()
		} else if plain.Contract != nil {
			for _, c := range plain.Contract.Ensures {
				l.promise(c, plain.Pos)
			}
		}
		f.Sites = slices.Concat(plain.Sites, l.own)
		f.Hidden = f.Hidden && l.own == nil // no check is dropped
		*w.home[plain] = f
	}
}

// Doubt keeps from callers each clause that has a check at a return which is not proved. It reports whether
// that changes the weaving.
func (w *Weaver) Doubt(proved func(*Site) bool) (changed bool) {
	for site, clause := range w.promises {
		if !proved(site) && !w.doubted[clause] {
			w.doubted[clause], changed = true, changed || w.used[clause]
		}
	}
	return changed
}

// Doubts reports whether callers have been kept from a clause.
func (w *Weaver) Doubts(c *Clause) bool { return w.doubted[c.Pos] }

// Believe forgets all doubts, for another analysis.
func (w *Weaver) Believe() { clear(w.doubted) }

// A loom weaves one function.
type loom struct {
	*Weaver
	*copier
	plain, out *Function
	own        []*Site
}

func (l *loom) body() {
	l.out.Loops = nil
	l.copier = &copier{Builder: NewBuilder(l.out), from: l.plain, special: l.instr}
	params := l.params()
	if l.plain.Contract != nil {
		l.enter(l.plain.Contract, params)
	}
	if results, returns := l.copyBody(params); returns {
		l.Return(results)
	}
	l.Finish()
}

func (l *loom) enter(contract *Contract, params []Value) {
	for _, c := range contract.Requires {
		if l.escapes[l.home[l.plain]] || l.plain.Visibility == Escaped && !contract.Named {
			site := l.site(c, c.Pos, "code that has the address of "+l.plain.Name+" keeps its precondition "+c.Text, false)
			l.Check(site, l.Havoc(Bool(), "calls through an address that has escaped"), None)
		}
		l.Keep(c, params)
		l.out.Informed = true
	}
	for _, c := range contract.Ensures {
		if l.plain.Opaque {
			l.Check(l.promise(c, c.Pos), l.Havoc(Bool(), "a return that the body does not show"), None)
		}
	}
}

// site returns the check of a clause at a position. A copy of a function's code shares its sites.
func (l *loom) site(c *Clause, at Pos, message string, fatal bool) *Site {
	if !at.IsValid() {
		at = c.Pos
	}
	key := siteKey{clause: c.Pos, at: at}
	for _, key.owner = range append(slices.Clip(l.plain.Copies), l.home[l.plain]) {
		if site := l.sites[key]; site != nil {
			return site
		}
	}
	site := &Site{Kind: checkkind.Contract, Pos: at, Message: message, Fatal: fatal, Since: checkkind.Contracts}
	l.sites[key], l.own = site, append(l.own, site)
	return site
}

func (l *loom) promise(c *Clause, at Pos) *Site {
	site := l.site(c, at, l.plain.Name+" ensures "+c.Text, false)
	l.promises[site] = c.Pos
	return site
}

// instr copies the instructions that contracts bear on, and reports whether v is one.
func (l *loom) instr(v Value) bool {
	in := *l.plain.At(v)
	if in.Op != OpContract && in.Op != OpCallPointer {
		return false
	}
	in.Args, l.pos = l.copies(in.Args), *in.Pos
	switch {
	case in.Op == OpCallPointer:
		l.callPointer(v, in)
	case in.Index == beforeCall:
		l.require(in.Callee, in.Args)
	case in.Index == afterCall:
		l.rely(in.Callee, in.Args)
	default:
		for _, c := range l.plain.Contract.Ensures {
			l.Demand(l.promise(c, l.pos), c, in.Args)
		}
	}
	return true
}

func (l *loom) require(callee *Function, args []Value) {
	for _, c := range callee.Contract.Requires {
		l.Demand(l.site(c, l.pos, callee.Name+" requires "+c.Text, true), c, args)
	}
}

func (l *loom) rely(callee *Function, values []Value) {
	for _, c := range callee.Contract.Ensures {
		bodiless := !callee.HasBody() && callee.Skipped == ""
		if l.doubted[c.Pos] || !l.trusting && !bodiless {
			continue
		}
		l.used[c.Pos], l.out.Informed = true, true
		l.Keep(c, values)
		if trust := (Trust{callee.Name, c}); bodiless && !c.Proved && !slices.Contains(l.out.Trusts, trust) {
			l.out.Trusts = append(l.out.Trusts, trust)
		}
	}
}

func (l *loom) callPointer(v Value, in Instr) {
	fn, args := in.Args[0], in.Args[1:]
	forEach := func(do func(target *Function)) {
		for _, target := range l.targets[l.home[l.plain]][v] {
			chosen, join := l.NewBlock(), l.NewBlock()
			l.Branch(l.And(l.Ne(fn, l.Null()), l.PointsInto(fn, target.Code())), chosen, join)
			l.SetBlock(chosen)
			do(target)
			l.Jump(join)
			l.SetBlock(join)
		}
	}
	forEach(func(target *Function) { l.require(target, args) })
	call, results := l.emit(in), map[int]Value{}
	for _, r := range l.plain.ResultsOf(v) {
		result := *l.plain.At(r)
		result.Args = l.operands(call)
		results[int(result.Index)] = l.emit(result)
		l.results[v] = append(l.results[v], make([]Value, int(result.Index)-len(l.results[v]))...)
		l.results[v] = append(l.results[v], results[int(result.Index)])
	}
	forEach(func(target *Function) {
		values := slices.Clone(args[:len(target.Params)])
		for i, r := range target.Results {
			// A narrower result says too little of the one that was returned.
			if x := results[i]; x != None && l.Type(x).Width < r.Type.Width {
				return
			}
			values = append(values, cmp.Or(results[i], l.Havoc(r.Type, "a result that is not used")))
		}
		l.rely(target, values)
	})
}
