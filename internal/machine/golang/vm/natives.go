package vm

import (
	"bytes"
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A native stands in for a function of the standard library that has no Go source, or whose source
// uses what the machine does not have, or that tells the search more than its source would.
type native func(call)

// A call is one of a native. It may use the stack once it has read its arguments.
type call struct {
	*Machine
	callee        *function
	args, results []Cell
	captured      int32
	site          uint32
}

func (m *Machine) callNative(f *function, captured, results int32, site uint32) {
	const mostArguments = 8
	m.Spend(tuning.NativeCost)
	m.top += mostArguments
	m.need(m.top)
	f.native(call{m, f, m.stack[m.top-mostArguments : m.top], m.stack[results:], captured, site})
	m.top -= mostArguments
}

func (c call) give(results ...Cell) { copy(c.results, results) }

func (c call) giveInt(n int) { c.results[0] = Cell{N: int64(n)} }

// natives returns them by their symbols.
func natives() map[string]native {
	all := map[string]native{}
	add := func(packages, names string, f native) {
		for path := range strings.FieldsSeq(packages) {
			for name := range strings.FieldsSeq(names) {
				all[path+"."+name] = f
			}
		}
	}
	const texts, assembly = "strings bytes internal/stringslite", "internal/bytealg"
	add(texts+" "+assembly, "IndexByte IndexByteString", indexByte)
	add(texts+" "+assembly, "Index IndexString", index)
	add(texts, "HasPrefix", hasPrefix)
	add(texts, "HasSuffix", hasSuffix)
	add(assembly, "Count CountString", func(c call) {
		c.offerByte()
		c.giveInt(bytes.Count(c.bytes(c.args[0]), []byte{byte(c.args[1].N)}))
	})
	add(assembly, "Compare CompareString", func(c call) { c.giveInt(c.order(c.args[0], c.args[1])) })
	add(assembly+" bytes", "Equal", func(c call) { c.give(truth(c.sameText(c.site, c.args[0], c.args[1]))) })
	add(assembly, "MakeNoZero", makeNoZero)
	add("internal/abi", "NoEscape", func(c call) { c.give(c.args[0]) })
	add("slices", "overlaps", overlaps)
	add("errors", "Is", errorIs)
	add("runtime", "KeepAlive Gosched", func(call) {})

	add("sync", "Pool.Get", poolGet)
	add("sync", "Pool.Put", func(call) {})
	addAtomics(add)
	addMath(add)
	addSystem(add)

	// Package sort needs no more of reflection than this.
	add("internal/reflectlite", "ValueOf", func(c call) { c.give(c.args[0], Cell{}, Cell{}) })
	add("internal/reflectlite", "Value.Len", func(c call) { c.give(Number(c.sliceIn(c.args[0]).length())) })
	add("internal/reflectlite", "Swapper", swapper)

	add("fmt", "Sprintf Sprint Sprintln Errorf Fprintf Fprint Fprintln Printf Print Println", format)
	return all
}

func addAtomics(add func(packages, names string, f native)) {
	for _, t := range []struct {
		name    string
		integer search.Type
	}{{"Int32", search.Type{Width: 32, Signed: true}}, {"Uint32", search.Type{Width: 32}}, {"Int64", search.Type{Width: 64}}, {"Uint64", search.Type{Width: 64}}, {"Uintptr", search.Type{Width: 64}}, {name: "Pointer"}} {
		place := func(c call) *Cell { return &c.writable(c.pointed(c.args[0]), 1)[0] }
		add("sync/atomic", "Load"+t.name, func(c call) { c.give(c.heap[c.pointed(c.args[0])]) })
		add("sync/atomic", "Store"+t.name, func(c call) { *place(c) = c.args[1] })
		add("sync/atomic", "Swap"+t.name, func(c call) {
			p := place(c)
			c.results[0], *p = *p, c.args[1]
		})
		add("sync/atomic", "Add"+t.name, func(c call) {
			p := place(c)
			*p = Cell{N: t.integer.Wrap(p.N + c.args[1].N)}
			c.give(*p)
		})
		add("sync/atomic", "CompareAndSwap"+t.name, func(c call) {
			p := place(c)
			if c.give(truth(p.N == c.args[1].N)); p.N == c.args[1].N {
				*p = c.args[2]
			}
		})
	}
}

// addMath adds the functions that have assembly. Those that may round run as they do where they have none.
func addMath(add func(packages, names string, f native)) {
	add("math", "Exp Exp2 Log Hypot", func(c call) {
		c.give(c.callNamed("math", strings.ToLower(c.callee.key.name), 1, c.args[:2]...)...)
	})
	read := func(c Cell) float64 { return math.Float64frombits(uint64(c.N)) }
	for name, f := range map[string]func(float64) float64{"Floor": math.Floor, "Ceil": math.Ceil, "Trunc": math.Trunc, "Sqrt": math.Sqrt, "Abs": math.Abs} {
		add("math", name, func(c call) { c.give(Cell{N: int64(math.Float64bits(f(read(c.args[0]))))}) })
	}
	for name, f := range map[string]func(x, y float64) float64{"Max": math.Max, "Min": math.Min} {
		add("math", name, func(c call) { c.give(Cell{N: int64(math.Float64bits(f(read(c.args[0]), read(c.args[1]))))}) })
	}
}

// offerByte tells the search that the byte in the second argument is looked for in the first.
func (c call) offerByte() {
	if c.trace.Shadowed() && c.args[1].Shadow == 0 {
		c.offer(sequence(c.New(c.args[1]).address(), known(1), 0))
	} else if c.trace.Shadowed() { // a byte of the input is looked up in a set
		for i, member := range c.elements(c.args[0], 1)[:min(c.args[0].len(), tuning.LookupCases)] {
			c.trace.Compare(c.site+uint32(i), search.Eq, search.Type{Width: 8}, c.args[1].value(), member.value())
		}
	}
}

// offer tells the search that a word may stand at the start of the first argument, or at its end.
func (c call) offer(word Cell) {
	c.match(c.site, c.args[0], 0, word)
	c.matchEnd(word)
}

func (c call) matchEnd(word Cell) {
	if s := c.args[0]; c.trace.Shadowed() && word.len() <= tuning.WordSize && s.len() > 0 {
		last := c.heap[s.address()+s.len()-1]
		c.trace.Match(c.site+1, last.Shadow, s.Shadow, 1, append([]byte{byte(last.N)}, c.bytes(word)...))
	}
}

func indexByte(c call) {
	c.offerByte()
	s := c.args[0]
	i := slices.IndexFunc(c.heap[s.address():][:s.len()], func(b Cell) bool { return b.N == c.args[1].N })
	if c.giveInt(i); i < 0 {
		i = int(s.len())
	}
	c.Spend(int64(i) / 4)
}

func index(c call) {
	c.offer(c.args[1])
	c.giveInt(bytes.Index(c.bytes(c.args[0]), c.bytes(c.args[1])))
}

func hasPrefix(c call) {
	s, word := c.args[0], c.args[1]
	c.match(c.site, s, 0, word)
	c.give(truth(s.len() >= word.len() && c.order(sequence(s.address(), word.length(), 0), word) == 0))
}

func hasSuffix(c call) {
	s, word := c.args[0], c.args[1]
	if c.matchEnd(word); s.len() == 0 {
		c.match(c.site, s, 0, word)
	}
	c.give(truth(s.len() >= word.len() && c.order(sequence(s.address()+s.len()-word.len(), word.length(), 0), word) == 0))
}

func makeNoZero(c call) {
	length := c.args[0].value()
	if uint64(length.N) > hugeWidth {
		panic(stopMemory)
	}
	capacity := c.capacityFor(int(length.N))
	c.give(sequence(c.allocate(int64(capacity)), length, capacity|loose))
}

func overlaps(c call) {
	a, b, width := c.args[0], c.args[1], c.callee.args[0].Width()
	c.give(truth(a.len() > 0 && b.len() > 0 && a.address() < b.address()+b.len()*width && b.address() < a.address()+a.len()*width))
}

func errorIs(c call) {
	err, target := c.args[0], c.args[1]
	if err.aux == 0 || target.aux == 0 {
		c.give(truth(err.aux == target.aux))
		return
	}
	c.give(c.callNamed("errors", "is", 1, err, target, truth(c.types[target.aux].isComparable()))...)
}

// callNamed calls a function whose results have a width.
func (m *Machine) callNamed(path, name string, width int32, args ...Cell) []Cell {
	return m.callValue(Cell{aux: m.named(functionKey{path: path, name: name}, nil).id}, width, args...)
}

// field returns a struct type of a package, and the offset of one of its fields.
func (m *Machine) field(path, name, field string) (*Type, int32) {
	object := m.Lookup(path, name)
	if object == nil {
		panic(Stop("a use of " + path + "." + name))
	}
	t := m.TypeOf(object.Type())
	_, index, _ := types.LookupFieldOrMethod(object.Type(), false, object.Pkg(), field)
	return t, t.Offset(index[0])
}

// poolGet finds each pool empty.
func poolGet(c call) {
	_, offset := c.field("sync", "Pool", "New")
	if create := c.heap[c.pointed(c.args[0])+offset]; create.IsNil() {
		c.give(Cell{})
	} else {
		c.give(c.callValue(create, 1)...)
	}
}

// sliceIn returns the slice that an interface holds.
func (m *Machine) sliceIn(box Cell) Cell {
	if box.aux == 0 || m.types[box.aux].kind != kindSlice {
		panic(Stop("reflection"))
	}
	return m.heap[box.address()]
}

func swapper(c call) {
	swap := c.function(functionKey{name: "swap"}, func(f *function) {
		f.native = func(c call) {
			box := c.heap[c.captured]
			s, width, i, j := c.sliceIn(box), c.types[box.aux].elem.Width(), c.args[0].N, c.args[1].N
			if max(uint64(i), uint64(j)) >= uint64(s.len()) {
				c.fail(nil)
			}
			a, b := c.writable(s.address()+int32(i)*width, width), c.writable(s.address()+int32(j)*width, width)
			for k := range a {
				a[k], b[k] = b[k], a[k]
			}
		}
	})
	c.give(Cell{N: c.New(c.args[0]).N, aux: swap.id})
}
