package vm

import (
	"go/types"

	"github.com/pincer/pincer/internal/refute/search"
)

// A run has an empty environment, may print, and may read files. An *os.File points to two cells: what is left
// to read, and what it is open for.
const (
	closed = iota
	reading
	printing
)

func addSystem(add func(packages, names string, f native)) {
	add("os", "Getenv", func(c call) { c.give(Cell{}) })
	add("os", "LookupEnv", func(c call) { c.give(Cell{}, Cell{}) })
	add("internal/godebug", "New Setting.Value", func(c call) { c.give(Cell{}) })
	add("internal/godebug", "Setting.IncNonDefault", func(call) {})

	add("os", "Open", func(c call) { c.give(c.New(c.contents(), Cell{N: reading}), Cell{}) })
	add("os", "ReadFile", func(c call) {
		text := c.contents()
		text.aux |= loose
		c.give(text, Cell{})
	})
	add("os", "File.Read", readFile)
	add("os", "File.Close", func(c call) {
		c.file(reading)[1].N = closed
		c.give(Cell{})
	})
	add("os", "File.Write File.WriteString", func(c call) {
		c.file(printing)
		c.give(Number(c.args[1].length()), Cell{})
	})
	add("os", "IsNotExist", func(c call) {
		if !c.args[0].IsNil() {
			panic(Stop("a call of os.IsNotExist"))
		}
		c.give(Cell{})
	})
}

// contents returns those of the file that the first argument names.
func (c call) contents() Cell {
	if c.Open == nil || c.starting {
		panic(Stop("a file"))
	}
	return c.Open(string(c.bytes(c.args[0])))
}

// file returns the cells of the first argument, which has to be in some state.
func (c call) file(state int64) []Cell {
	if c.args[0].N == 0 || c.heap[c.args[0].address()+1].N != state {
		panic(Stop("a file"))
	}
	return c.writable(c.args[0].address(), 2)
}

func readFile(c call) {
	rest, buffer := c.file(reading)[0], c.args[1]
	if c.trace.Compare(c.site, search.Eq, search.Type{Width: 64}, rest.length(), search.Value{}) && buffer.len() > 0 {
		end, ok := c.Lookup("io", "EOF").(*types.Var)
		if !ok {
			panic(Stop("a use of io.EOF"))
		}
		address := c.addressOf(c.global(end))
		c.give(Cell{}, c.heap[address])
		return
	}
	count := rest.length()
	if buffer.len() < rest.len() {
		count = buffer.length()
	}
	copy(c.writable(buffer.address(), int32(count.N)), c.elements(rest, 1))
	c.file(reading)[0] = sequence(rest.address()+int32(count.N), c.arithmetic(search.Sub, rest.length(), count), 0)
	c.give(Number(count), Cell{})
}

// provide initializes a global that the system sets, and reports whether it is one.
func (m *Machine) provide(g *global) bool {
	address := int32(len(m.heap))
	switch g.path + "." + g.name {
	case "os.Stdout", "os.Stderr":
		m.heap = append(m.heap, Cell{N: int64(address) + 1}, Cell{}, Cell{N: printing})
	case "internal/bytealg.MaxLen": // of a word that assembly searches for, which changes no result
		m.heap = append(m.heap, Cell{})
	default:
		return false
	}
	g.address, g.ready = address, true
	return true
}
