package cfg

import (
	"slices"
	"sort"
)

// assignment is the Index of an [OpBind] that changes what its variable holds.
const assignment = 1

// A Binding says that a variable holds a value.
type Binding struct {
	Variable *Variable
	Value    Value
}

// Names finds what the source's variables hold at points of a function.
type Names struct {
	f         *Function
	variables []*Variable // in order of first binding
	binds     map[*Variable][]Value
	memo      map[*Block]Value
}

// NewNames indexes the bindings of f.
func NewNames(f *Function) *Names {
	n := &Names{f: f, binds: map[*Variable][]Value{}, memo: map[*Block]Value{}}
	for i := range f.Instrs {
		if variable := f.Instrs[i].Variable; variable != nil {
			if n.binds[variable] == nil {
				n.variables = append(n.variables, variable)
			}
			n.binds[variable] = append(n.binds[variable], Value(i))
		}
	}
	return n
}

// AtStart returns the bindings that hold whenever b starts, after its phis.
func (n *Names) AtStart(b *Block) []Binding {
	return n.all(b, startPos(b), func(variable *Variable) Value {
		if !variable.Momentary {
			return n.atStart(variable, b)
		}
		if own := n.between(variable, b.First, b.Limit); len(own) > 0 {
			return n.f.At(own[0]).Args[0]
		}
		return None
	})
}

// AtEnd returns the bindings that hold whenever b ends.
func (n *Names) AtEnd(b *Block) []Binding {
	at := b.EndPos
	if b.End == Jump {
		at = startPos(b.Succs[0])
	}
	return n.all(b, at, func(variable *Variable) Value {
		if variable.Momentary {
			return None
		}
		return n.atEnd(variable, b)
	})
}

func startPos(b *Block) Pos {
	if b.LoopPos.IsValid() {
		return b.LoopPos
	}
	return b.Pos
}

// Of a very long function's variables, only the first and the latest are looked at.
const (
	firstVariables  = 64
	latestVariables = 192
)

// maxNameDepth is the number of nested loops into which a name is followed.
const maxNameDepth = 64

// all lists the variables that find gives a value, and that are not hidden at the
// position. Of several with one name, only the last stays, as it outlives the others.
func (n *Names) all(b *Block, at Pos, find func(*Variable) Value) []Binding {
	var found []Binding
	taken := map[string]bool{}
	bound := n.variables[:sort.Search(len(n.variables), func(i int) bool { return n.binds[n.variables[i]][0] >= b.Limit })]
	if len(bound) > firstVariables+latestVariables {
		bound = slices.Concat(bound[:firstVariables], bound[len(bound)-latestVariables:])
	}
	for _, variable := range slices.Backward(bound) {
		if taken[variable.Name] || variable.Hidden != nil && variable.Hidden(at) {
			continue
		}
		clear(n.memo)
		if v := find(variable); v != None && n.f.At(v).Block.Dominates(b) {
			taken[variable.Name] = true
			found = append(found, Binding{variable, v})
		}
	}
	slices.Reverse(found)
	return found
}

// between returns the bindings of variable from first up to limit.
func (n *Names) between(variable *Variable, first, limit Value) []Value {
	binds := n.binds[variable]
	from := sort.Search(len(binds), func(i int) bool { return binds[i] >= first })
	to := sort.Search(len(binds), func(i int) bool { return binds[i] >= limit })
	return binds[from:to]
}

func (n *Names) atEnd(variable *Variable, b *Block) Value {
	if binds := n.between(variable, b.First, b.Limit); len(binds) > 0 {
		return n.f.At(binds[len(binds)-1]).Args[0]
	}
	return n.atStart(variable, b)
}

func (n *Names) atStart(variable *Variable, b *Block) Value {
	if b.Idom == nil || n.binds[variable][0] >= b.Limit {
		return None
	}
	v, ok := n.memo[b]
	if !ok {
		v = n.merge(variable, b)
		n.memo[b] = v
	}
	return v
}

func (n *Names) merge(variable *Variable, b *Block) Value {
	f := n.f
	if own := n.between(variable, b.First, b.Limit); len(own) > 0 {
		if v := f.At(own[0]).Args[0]; f.At(v).Op == OpPhi && f.At(v).Block == b && f.At(own[0]).Index != assignment && n.leads(own[0]) {
			return v
		}
	}
	if v, ok := n.withoutWalk(variable, b); ok {
		return v
	}
	v := n.atEnd(variable, b.Preds[0])
	if b.IsHead() {
		for _, bind := range n.between(variable, b.First, b.Loop.Last.Limit) {
			if f.At(bind).Args[0] != v {
				return None
			}
		}
		return v
	}
	for _, p := range b.Preds[1:] {
		if v == None || n.atEnd(variable, p) != v {
			return None
		}
	}
	return v
}

// withoutWalk answers where the last binding before b alone decides, as it mostly does.
func (n *Names) withoutWalk(variable *Variable, b *Block) (Value, bool) {
	before := n.between(variable, 0, b.First)
	if len(before) == 0 || !n.f.At(before[0]).Block.Dominates(b) && len(n.binds[variable]) == 1 {
		return None, true
	}
	last, limit := n.f.At(before[len(before)-1]), b.First
	for loop, depth := b.Loop, 0; loop != nil && !loop.Contains(last.Block); loop, depth = loop.Parent, depth+1 {
		if depth == maxNameDepth {
			return None, true
		}
		limit = loop.Last.Limit
	}
	return last.Args[0], last.Block.Dominates(b) && len(n.between(variable, b.First, limit)) == 0
}

// leads reports whether only phis and bindings stand before v in its block.
func (n *Names) leads(v Value) bool {
	for u := n.f.At(v).Block.First; u < v; u++ {
		if op := n.f.At(u).Op; op != OpPhi && op != OpBind {
			return false
		}
	}
	return true
}
