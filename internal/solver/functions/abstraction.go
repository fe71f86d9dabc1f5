package functions

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/term"
)

// An abstraction translates terms into ones without functions, arrays and uninterpreted sorts.
//
// A number or a wide bit-vector that is only passed to functions and compared with its like needs
// neither arithmetic nor bits, and is a node, as opaque terms are. All others are computed: the inner
// solver gives them values.
type abstraction struct {
	*term.Store
	plainNumbers bool
	entries      term.Map[entry]
	size         int // the number of entries
	nodes        []term.Term
	definitions  []term.Term // formulas of the inner solver that have yet to be asserted

	truth, falsity term.Term // nodes
	symbols        map[symbol]term.Term
}

// An entry is what is known of one term.
type entry struct {
	image, node term.Term
	surveyed    bool
	translated  bool
	computed    bool        // of a number
	shared      bool        // it is an application or an operand of one
	neighbors   []term.Term // of a number that is not computed: those that it may be equal to
	equations   []term.Term // likewise: equations of it that only congruence closure has seen
}

// A symbol is an uninterpreted function, or an operator of arrays.
type symbol struct {
	kind     term.Kind
	function term.Function
	sort     term.Sort
}

func newAbstraction(store *term.Store, plainNumbers bool) abstraction {
	a := abstraction{Store: store, plainNumbers: plainNumbers, symbols: map[symbol]term.Term{}}
	a.truth, a.falsity = a.newNode(), a.newNode()
	a.definitions = append(a.definitions, a.Not(a.Same(a.truth, a.falsity)))
	return a
}

func (a *abstraction) image(t term.Term) term.Term { return a.entries.At(t).image }

// isApplication reports whether t applies a function or an operator of arrays.
func (a *abstraction) isApplication(t term.Term) bool { return a.Kind(t) > term.Same }

// isLazyDistinct reports whether t is a Distinct that is taken for a variable, and explained by lemmas.
func (a *abstraction) isLazyDistinct(t term.Term) bool {
	return a.Kind(t) == term.Distinct && a.Sort(a.Arg(t, 0)).IsOpaque()
}

// isAtomic reports whether t is a variable, a choice or an application, with no operation of its own.
func (a *abstraction) isAtomic(t term.Term) bool {
	return a.Kind(t) == term.Var || a.Kind(t) == term.Ite || a.isApplication(t)
}

// isAbstract reports whether the value of t is just a class of nodes.
func (a *abstraction) isAbstract(t term.Term) bool {
	return a.Sort(t).IsOpaque() || a.isNumber(t) && !a.plainNumbers && a.isAtomic(t) && !a.entries.At(t).computed
}

// isNumber reports whether t has so many values to compute with that every class can get its own.
func (a *abstraction) isNumber(t term.Term) bool {
	return !a.Sort(t).IsOpaque() && a.Cardinality(a.Sort(t)) == term.Countless
}

// translate gives two lists of terms, and all below them, their images. Numbers in the second are computed.
func (a *abstraction) translate(terms, wanted []term.Term) {
	roots := slices.Concat(terms, wanted)
	for _, root := range roots {
		a.PostOrder(root, func(t term.Term) bool { return a.entries.At(t).surveyed }, a.survey)
	}
	a.compute(wanted...)
	for _, root := range roots {
		a.PostOrder(root, func(t term.Term) bool { return a.entries.At(t).translated }, func(t term.Term) {
			e := a.entries.At(t)
			e.image, e.translated = a.rebuild(t), true
		})
	}
}

// survey notes what a term demands of its arguments.
func (a *abstraction) survey(t term.Term) {
	a.entries.At(t).surveyed = true
	a.size++
	args := a.Args(t)
	a.Charge(4 + len(args))
	switch left, right := a.sides(t); {
	case a.isApplication(t):
		a.entries.At(t).shared = true
		for _, arg := range args {
			if a.entries.At(arg).shared = true; !a.isAtomic(arg) {
				a.compute(arg)
			}
		}
	case left != term.None:
		a.connect(left, right)
	case !a.isNumber(t):
		a.compute(args...)
	case a.Kind(t) == term.Ite:
		a.connect(t, args[1])
		a.connect(t, args[2])
	}
}

// sides returns the two terms that t equates, if it is such an equation of numbers or bit-vectors.
func (a *abstraction) sides(t term.Term) (left, right term.Term) {
	if a.Kind(t) == term.BVEq {
		return a.Arg(t, 0), a.Arg(t, 1)
	}
	if a.Kind(t) != term.Eq {
		return term.None, term.None
	}
	form, bound := a.Atom(t)
	if a.Kind(form) != term.Sum {
		return form, a.Arg(t, 1)
	}
	args := a.Args(form)
	if coefs, _ := a.Coefs(form); len(args) == 2 && bound.IsZero() && coefs[0].Is(1) && coefs[1].Is(-1) && a.Sort(args[0]) == a.Sort(args[1]) {
		return args[0], args[1]
	}
	return term.None, term.None
}

// connect notes that two terms may be equal, so that both are computed or neither is.
func (a *abstraction) connect(x, y term.Term) {
	if !a.isAbstract(x) || !a.isAbstract(y) {
		a.compute(x, y)
		return
	}
	first, second := a.entries.At(x), a.entries.At(y)
	first.neighbors, second.neighbors = append(first.neighbors, y), append(second.neighbors, x)
}

// compute hands the numbers among some terms over to the inner solver.
func (a *abstraction) compute(terms ...term.Term) {
	for work := slices.Clone(terms); len(work) > 0; {
		t := work[len(work)-1]
		work = work[:len(work)-1]
		e := a.entries.At(t)
		if e.computed || !a.isNumber(t) {
			continue
		}
		if work = append(work, e.neighbors...); !a.isAtomic(t) {
			work = append(work, a.Args(t)...)
		}
		for _, equation := range e.equations {
			left, right := a.sides(equation)
			a.definitions = append(a.definitions, a.Iff(a.image(equation), a.Eq(a.image(left), a.image(right))))
		}
		e.computed, e.neighbors, e.equations = true, nil, nil
	}
}

// rebuild returns the image of a term whose arguments have theirs. An opaque term has none.
func (a *abstraction) rebuild(t term.Term) term.Term {
	left, right := a.sides(t)
	switch sort := a.Sort(t); {
	case sort.IsOpaque():
		return term.None
	case a.isApplication(t) && sort == term.Bool:
		return a.Same(a.node(t), a.truth)
	case a.isApplication(t) || a.isLazyDistinct(t):
		return a.Fresh("application", sort)
	case a.Kind(t) == term.Same:
		return a.Same(a.node(a.Arg(t, 0)), a.node(a.Arg(t, 1)))
	case left != term.None && a.isAbstract(left):
		e := a.entries.At(left)
		e.equations = append(e.equations, t)
		return a.Same(a.node(left), a.node(right))
	}
	args := slices.Clone(a.Args(t))
	for i, arg := range args {
		args[i] = a.image(arg)
	}
	image := a.Rebuild(t, args)
	if left != term.None && a.worthLinking(left, right) {
		a.definitions = append(a.definitions, a.Iff(image, a.Same(a.node(left), a.node(right))))
	}
	return image
}

// fewValues is how many values a sort may have for its bits to tell all that congruence would.
const fewValues = 4

// worthLinking reports whether congruence closure should follow an equation that is computed too.
func (a *abstraction) worthLinking(left, right term.Term) bool {
	return !a.plainNumbers && a.Cardinality(a.Sort(left)) > fewValues && (a.entries.At(left).shared || a.entries.At(right).shared)
}

func (a *abstraction) newNode(parts ...term.Term) term.Term {
	a.nodes = append(a.nodes, a.Node(parts...))
	return a.nodes[len(a.nodes)-1]
}

// operands returns the terms from whose nodes that of t is defined.
func (a *abstraction) operands(t term.Term) []term.Term {
	switch {
	case a.isApplication(t):
		return a.Args(t)
	case a.Kind(t) == term.Ite && a.isAbstract(t):
		return a.Args(t)[1:]
	}
	return nil
}

// node returns the node of a term whose arguments are translated.
func (a *abstraction) node(root term.Term) term.Term {
	for stack := []term.Term{root}; len(stack) > 0; {
		t, height := stack[len(stack)-1], len(stack)
		e := a.entries.At(t)
		for _, operand := range a.operands(t) {
			if e.node == term.None && a.entries.At(operand).node == term.None {
				stack = append(stack, operand)
			}
		}
		if len(stack) > height {
			continue
		}
		if stack = stack[:height-1]; e.node == term.None {
			e.node = a.defineNode(t)
		}
	}
	return a.entries.At(root).node
}

func (a *abstraction) defineNode(t term.Term) term.Term {
	var parts []term.Term
	for _, operand := range a.operands(t) {
		parts = append(parts, a.entries.At(operand).node)
	}
	var condition term.Term
	switch {
	case a.isApplication(t):
		return a.newNode(slices.Insert(parts, 0, a.symbolNode(t))...)
	case parts != nil:
		condition = a.Arg(t, 0)
	case a.Sort(t) == term.Bool:
		condition, parts = t, []term.Term{a.truth, a.falsity}
	default:
		return a.newNode()
	}
	n := a.newNode()
	a.definitions = append(a.definitions, a.Ite(a.image(condition), a.Same(n, parts[0]), a.Same(n, parts[1])))
	return n
}

func (a *abstraction) symbolNode(t term.Term) term.Term {
	key := symbol{kind: a.Kind(t), sort: a.Sort(t)}
	if key.kind == term.Apply || key.kind == term.Pointwise {
		key.function = a.Function(t)
	}
	if a.symbols[key] == term.None {
		a.symbols[key] = a.newNode()
	}
	return a.symbols[key]
}
