package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const (
	// maxPathDepth bounds how far an address is taken apart.
	maxPathDepth = 10
	// maxWalk bounds the instructions searched for a write between a load and its uses.
	maxWalk = 2000
)

// A path is an expression over values and the current memory. Equal paths are one pointer.
type path struct {
	pathKey
	// at is where the path points. It is not set for integers.
	at place
	// reads are the places that evaluating the path loads, roots the values that it starts from.
	reads []place
	roots []ssa.Value
}

type pathKind uint8

const (
	rootPath     pathKind = iota // value
	globalPath                   // the address of the global called text
	constantPath                 // the integer text
	fieldPath                    // &x.field
	elementPath                  // &x[y]
	loadPath                     // *x
	operatorPath                 // the operator text, in some type, applied to x and perhaps y
)

type pathKey struct {
	kind  pathKind
	x, y  *path
	value ssa.Value
	field shape.Field
	text  string
}

// A pathFinder names the addresses of one function.
type pathFinder struct {
	*Package
	f       *ssa.Function
	paths   map[pathKey]*path
	written map[ssa.Instruction][]place
	loads   map[*ssa.UnOp]*loadLife
	// unordered has the loads of which it is not known when they happen.
	unordered map[*ssa.UnOp]bool
}

// A loadLife records whether memory still holds what a load read, wherever that is used in an address.
type loadLife struct {
	places []place
	stale  bool
	clean  map[*ssa.BasicBlock]bool // searched from end to start
	steps  int
}

func (p *Package) newPathFinder(f *ssa.Function) *pathFinder {
	n := &pathFinder{
		Package: p, f: f,
		paths:   map[pathKey]*path{},
		written: map[ssa.Instruction][]place{},
		loads:   map[*ssa.UnOp]*loadLife{},
	}
	for instr := range Instructions(f) {
		if places := slices.Compact(n.writes(instr)); len(places) > 0 {
			n.written[instr] = places
		}
	}
	n.unordered = n.findUnordered(f)
	return n
}

// mayWrite reports whether instr may write one of the places.
func (n *pathFinder) mayWrite(instr ssa.Instruction, places []place) bool {
	for _, written := range n.written[instr] {
		for _, at := range places {
			if n.overlap(written, at) {
				return true
			}
		}
	}
	return false
}

// parts returns the values that the path of v is built from.
func parts(v ssa.Value) (x, y ssa.Value) {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return v.X, nil
	case *ssa.IndexAddr:
		if !MayFollow(v) {
			return v.X, v.Index
		}
	case *ssa.UnOp:
		if v.Op == token.MUL {
			return v.X, nil
		}
	case *ssa.BinOp:
		if shape.Is(v.Type(), types.IsInteger) {
			return v.X, v.Y
		}
	case *ssa.Convert:
		if shape.Is(v.Type(), types.IsInteger) && shape.Is(v.X.Type(), types.IsInteger) {
			return v.X, nil
		}
	case *ssa.Call:
		// The length of a map or a channel changes while the value stays the same.
		if Builtin(v.Common()) == "len" && shape.ClassOf(v.Call.Args[0].Type()) != shape.Reference && !shape.IsParameter(v.Call.Args[0].Type()) {
			return v.Call.Args[0], nil
		}
	}
	return nil, nil
}

// noteUse finds the loads within v whose memory may have changed by the time that user runs.
// It must see all uses before any path is built.
func (n *pathFinder) noteUse(v ssa.Value, user ssa.Instruction, depth int) {
	if v == nil || depth > maxPathDepth {
		return
	}
	v = n.Resolve(v)
	if load, ok := v.(*ssa.UnOp); ok && load.Op == token.MUL {
		life := n.loads[load]
		if life == nil {
			life = &loadLife{places: n.placesAt(nil, n.placeOf(load.X), load.Type()), stale: n.unordered[load]}
			n.loads[load] = life
		}
		if life.stale = life.stale || n.changes(life, load, user); life.stale {
			return
		}
	}
	x, y := parts(v)
	n.noteUse(x, user, depth+1)
	n.noteUse(y, user, depth+1)
}

// changes reports whether the places may be written on some way from one instruction to another that it dominates.
func (n *pathFinder) changes(life *loadLife, from, to ssa.Instruction) bool {
	var search func(block *ssa.BasicBlock, end int) bool
	search = func(block *ssa.BasicBlock, end int) bool {
		for _, instr := range slices.Backward(block.Instrs[:end]) {
			if instr == from {
				return false
			}
			if life.steps++; life.steps > maxWalk || n.mayWrite(instr, life.places) {
				return true
			}
		}
		if life.clean == nil {
			life.clean = map[*ssa.BasicBlock]bool{}
		}
		return slices.ContainsFunc(block.Preds, func(pred *ssa.BasicBlock) bool {
			seen := life.clean[pred]
			life.clean[pred] = true
			return !seen && search(pred, len(pred.Instrs))
		})
	}
	return search(to.Block(), n.indexOf(to))
}

// pathOf returns a path that equals v at each noted use.
func (n *pathFinder) pathOf(v ssa.Value, depth int) *path {
	if v == nil {
		return nil
	}
	v = n.Resolve(v)
	switch v := v.(type) {
	case *ssa.Global:
		return n.global(v.String())
	case *ssa.Const:
		if v.Value != nil && shape.Is(v.Type(), types.IsInteger) {
			return n.intern(pathKey{kind: constantPath, text: v.Value.ExactString()}, place{})
		}
	}
	first, second := parts(v)
	load, _ := v.(*ssa.UnOp)
	if first == nil || depth > maxPathDepth || load != nil && n.loads[load].stale {
		return n.intern(pathKey{kind: rootPath, value: v}, n.placeOf(v))
	}
	x, y := n.pathOf(first, depth+1), n.pathOf(second, depth+1)
	key := pathKey{kind: operatorPath, x: x, y: y, text: "len"}
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return n.field(x, n.fieldOf(v))
	case *ssa.IndexAddr:
		return n.element(x, y)
	case *ssa.UnOp:
		return n.load(x, shape.ClassOf(v.Type()), n.isPunned(v))
	case *ssa.BinOp:
		key.text = v.Op.String() + " " + v.Type().Underlying().String()
	case *ssa.Convert:
		key.text = " " + v.Type().Underlying().String()
	}
	if shape.IsParameter(v.Type()) {
		key.value = v // its width is not known
	}
	return n.intern(key, place{})
}

func (n *pathFinder) global(name string) *path {
	return n.intern(pathKey{kind: globalPath, text: name}, place{global: name})
}

func (n *pathFinder) field(x *path, field shape.Field) *path {
	key := pathKey{kind: fieldPath, x: x, field: field}
	if known := n.paths[key]; known != nil {
		return known
	}
	return n.intern(key, x.at.within(fieldStep(field), 0))
}

func (n *pathFinder) element(x, index *path) *path {
	return n.intern(pathKey{kind: elementPath, x: x, y: index}, x.at.within(elementStep, 0))
}

func (n *pathFinder) load(x *path, class shape.Class, punned bool) *path {
	loaded := n.intern(pathKey{kind: loadPath, x: x}, place{punned: punned})
	if read := x.at.within("", class); !slices.Contains(loaded.reads, read) {
		loaded.reads = append(loaded.reads, read)
	}
	return loaded
}

// follow returns the address that steps lead to from x. The zero Field follows a pointer.
func (n *pathFinder) follow(x *path, steps []shape.Field) *path {
	for _, step := range steps {
		if step == (shape.Field{}) {
			x = n.load(x, shape.Reference, x.at.punned || n.punsIn(n.f).Leaks())
		} else {
			x = n.field(x, step)
		}
	}
	return x
}

func (n *pathFinder) intern(key pathKey, at place) *path {
	if known := n.paths[key]; known != nil {
		return known
	}
	made := &path{pathKey: key, at: at}
	if key.kind == rootPath {
		made.roots = []ssa.Value{key.value}
	}
	for _, part := range []*path{key.x, key.y} {
		if part != nil {
			made.reads = append(made.reads, part.reads...)
			made.roots = append(made.roots, part.roots...)
		}
	}
	n.paths[key] = made
	return made
}

// disjoint reports whether two addresses differ in a constant index, and in nothing before it.
func disjoint(a, b *path) bool {
	for a.kind == fieldPath {
		a = a.x
	}
	for b.kind == fieldPath {
		b = b.x
	}
	if a.kind != elementPath || b.kind != elementPath {
		return false
	}
	return a.x == b.x && a.y != b.y && a.y.kind == constantPath && b.y.kind == constantPath
}

// base returns the path without its last fields and elements.
func (a *path) base() *path {
	for a.kind == fieldPath || a.kind == elementPath {
		a = a.x
	}
	return a
}
