package vm

import (
	"math"
	"slices"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A Cell is a value, or a part of a struct or an array. All zero values are zero cells.
//
//	number      N is its value, or its bits
//	pointer     N is an address; of an unsafe one, aux is the type that it pointed to
//	string      N is an address, and the length times 2^32
//	slice       the same; aux is the capacity, with the bit loose
//	map         N is the number of a table
//	function    N is the address of what it has captured, and aux its number
//	interface   N is the address of its value, and aux its type
type Cell struct {
	N   int64
	aux int32
	// Shadow is that of a number, or of a length.
	Shadow search.Shadow
}

// loose marks a capacity that is up to the compiler and the run time.
const loose = 1 << 30

// Number returns the cell of an integer or a Boolean.
func Number(v search.Value) Cell { return Cell{N: v.N, Shadow: v.Shadow} }

// Float returns the cell of a floating-point number.
func Float(t *Type, f float64) Cell {
	if t.integer.Width == 32 {
		return Cell{N: int64(math.Float32bits(float32(f)))}
	}
	return Cell{N: int64(math.Float64bits(f))}
}

func (c Cell) float(t *Type) float64 {
	if t.integer.Width == 32 {
		return float64(math.Float32frombits(uint32(c.N)))
	}
	return math.Float64frombits(uint64(c.N))
}

func truth(b bool) Cell {
	if b {
		return Cell{N: 1}
	}
	return Cell{}
}

func sequence(address int32, length search.Value, capacity int32) Cell {
	return Cell{N: int64(address) | length.N<<32, aux: capacity, Shadow: length.Shadow}
}

func known(n int64) search.Value { return search.Value{N: n} }

func (c Cell) value() search.Value  { return search.Value{N: c.N, Shadow: c.Shadow} }
func (c Cell) address() int32       { return int32(c.N) }
func (c Cell) len() int32           { return int32(c.N >> 32) }
func (c Cell) length() search.Value { return search.Value{N: c.N >> 32, Shadow: c.Shadow} }
func (c Cell) capacity() int32      { return c.aux &^ loose }

// IsNil reports whether a pointer, a slice, a map, a function or an interface is nil.
func (c Cell) IsNil() bool { return c.N == 0 && c.aux == 0 }

// OrNil returns a string or a slice, or the zero value if it is empty.
func (c Cell) OrNil() Cell {
	if c.len() == 0 {
		return Cell{Shadow: c.Shadow}
	}
	return c
}

// memory is the heap and the maps. Address 0 is nil.
type memory struct {
	heap   []Cell
	tables []*table
	// What lies below the floors was made by initialization. A run's changes to that are in the journals.
	floor, tableFloor int32
	journal           []change
	tableJournal      []tableChange
	// The literals are constants of functions that were compiled in this run, and so lie above the floor.
	literals []literal
	failures []*Panic
	// key is room for spelling one.
	key []byte
}

type change struct {
	address int32
	old     Cell
}

type tableChange struct {
	number int64
	old    *table
}

type literal struct {
	f        *function
	constant int
	text     string
}

func newMemory() memory {
	return memory{heap: make([]Cell, 1, 1<<12), tables: []*table{{}}, floor: 1, tableFloor: 1}
}

// rollBack undoes a run.
func (m *Machine) rollBack() {
	for _, c := range slices.Backward(m.journal) {
		m.heap[c.address] = c.old
	}
	for _, c := range m.tableJournal {
		m.tables[c.number] = c.old
	}
	m.heap, m.tables, m.failures = m.heap[:m.floor], m.tables[:m.tableFloor], m.failures[:0]
	for _, l := range m.literals {
		l.f.constants[l.constant] = m.literal(l.text)
	}
	m.settle()
}

// settle makes the state of memory that in which runs start.
func (m *Machine) settle() {
	m.floor, m.tableFloor = int32(len(m.heap)), int32(len(m.tables))
	m.journal, m.tableJournal, m.literals = m.journal[:0], m.tableJournal[:0], m.literals[:0]
}

// literal takes no steps, and cannot fail.
func (m *Machine) literal(text string) Cell {
	address := int32(len(m.heap))
	for i := range len(text) {
		m.heap = append(m.heap, Cell{N: int64(text[i])})
	}
	return sequence(address, known(int64(len(text))), 0)
}

// allocate returns the address of so many zero cells. It may move the heap.
func (m *Machine) allocate(cells int64) int32 {
	if cells = max(cells, 1); cells > tuning.HeapCells-int64(len(m.heap)) {
		panic(stopMemory)
	}
	m.Spend(cells / tuning.CellsInStep)
	address := len(m.heap)
	m.heap = append(m.heap, make([]Cell, cells)...)
	return int32(address)
}

// writable returns some cells that are about to be changed.
func (m *Machine) writable(address, count int32) []Cell {
	cells := m.heap[address : address+count]
	if address < m.floor {
		m.Spend(int64(count))
		for i, old := range cells {
			m.journal = append(m.journal, change{address + int32(i), old})
		}
	}
	return cells
}

// elements returns those of a string or a slice, whose elements have a width.
func (m *Machine) elements(s Cell, width int32) []Cell {
	m.Spend(int64(s.len()*width) / tuning.CellsInStep)
	return m.heap[s.address() : s.address()+s.len()*width]
}

// New returns a pointer to a copy of some cells.
func (m *Machine) New(cells ...Cell) Cell {
	address := m.allocate(int64(len(cells)))
	copy(m.heap[address:], cells)
	return Cell{N: int64(address)}
}

// Zero returns the zero value of a type.
func (m *Machine) Zero(t *Type) []Cell {
	m.Spend(int64(t.Width()) / tuning.CellsInStep)
	return make([]Cell, t.Width())
}

// At returns the place of a cell of what a pointer points to, until the machine is next used.
func (m *Machine) At(pointer Cell, offset int32) *Cell {
	return &m.writable(pointer.address()+offset, 1)[0]
}

// Box returns an interface that holds a value.
func (m *Machine) Box(t *Type, cells ...Cell) Cell {
	if t.kind == kindInterface {
		return cells[0]
	}
	return Cell{N: m.New(cells...).N, aux: t.id}
}

// Slice returns one that has so many elements, with the given cells, and no further capacity.
func (m *Machine) Slice(length search.Value, cells []Cell) Cell {
	return sequence(m.New(cells...).address(), length, int32(length.N))
}

// Text returns a string or, which is the same, a slice of bytes. If first is not 0, byte i has the shadow first+i.
// A roomy slice has the capacity that the conversion of a string may give it.
func (m *Machine) Text(bytes []byte, length search.Value, first search.Shadow, roomy bool) Cell {
	capacity := int32(len(bytes))
	if roomy {
		capacity = m.capacityFor(len(bytes)) | loose
	}
	address := m.allocate(int64(capacity &^ loose))
	m.Spend(int64(len(bytes)) / 2)
	for i, b := range bytes {
		if m.heap[int(address)+i].N = int64(b); first != 0 {
			m.heap[int(address)+i].Shadow = first + search.Shadow(i)
		}
	}
	return sequence(address, length, capacity)
}

// capacityFor returns a capacity that the run time may give for a length.
func (m *Machine) capacityFor(length int) int32 {
	if m.Lavish {
		return int32(min(length+length/4+32, hugeWidth))
	}
	return int32(min(length, hugeWidth))
}

func (m *Machine) newString(text string) Cell {
	return m.Text([]byte(text), known(int64(len(text))), 0, false)
}

// bytes returns those of a string or a slice.
func (m *Machine) bytes(s Cell) []byte {
	m.Spend(int64(s.len()) / 2)
	bytes := make([]byte, s.len())
	for i, c := range m.elements(s, 1) {
		bytes[i] = byte(c.N)
	}
	return bytes
}

// BoxPointer returns an interface that holds a pointer to a value of a type.
func (m *Machine) BoxPointer(to *Type, pointer Cell) Cell { return m.Box(m.pointerTo(to), pointer) }

// Load returns a copy of the value of a type that a pointer points to.
func (m *Machine) Load(pointer Cell, t *Type) []Cell {
	return slices.Clone(m.heap[pointer.address():][:t.Width()])
}
