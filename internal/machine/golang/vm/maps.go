package vm

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A table is a map. Table 0 is nil, and empty.
type table struct {
	// The entries are addresses of a key and its value, in the order in which they were added, or 0 once deleted.
	entries []int32
	index   map[string]int
}

// NewMap returns an empty map.
func (m *Machine) NewMap() Cell {
	m.Spend(tuning.MapCost)
	m.tables = append(m.tables, &table{})
	return Cell{N: int64(len(m.tables) - 1)}
}

// Insert adds an entry to a map of a type, and reports whether its key is new.
func (m *Machine) Insert(to Cell, t *Type, key, value []Cell) bool {
	if to.N == 0 {
		m.fail(nil)
	}
	address := m.find(to, t, key)
	isNew := address == 0
	if isNew {
		entries := m.writableTable(to)
		if entries.index == nil {
			entries.index = map[string]int{}
		}
		m.Spend(tuning.MapCost)
		address = m.allocate(int64(t.key.Width() + t.elem.Width()))
		entries.index[string(m.key)], entries.entries = len(entries.entries), append(entries.entries, address)
		copy(m.heap[address:][:t.key.Width()], key)
	}
	copy(m.writable(address+t.key.Width(), t.elem.Width()), value)
	return isNew
}

func (m *Machine) writableTable(of Cell) *table {
	t := m.tables[of.N]
	if of.N < int64(m.tableFloor) && !slices.ContainsFunc(m.tableJournal, func(c tableChange) bool { return c.number == of.N }) {
		m.Spend(int64(len(t.entries)))
		m.tableJournal = append(m.tableJournal, tableChange{of.N, t})
		t = &table{slices.Clone(t.entries), maps.Clone(t.index)}
		m.tables[of.N] = t
	}
	return t
}

// find returns the address of an entry, or 0. It leaves the spelling of the key in m.key.
func (m *Machine) find(in Cell, t *Type, key []Cell) int32 {
	m.key = m.appendKey(m.key[:0], t.key, key)
	m.Spend(tuning.MapCost/4 + int64(len(m.key))/4)
	if i, ok := m.tables[in.N].index[string(m.key)]; ok {
		return m.tables[in.N].entries[i]
	}
	return 0
}

// appendKey spells a value so that equal ones are spelled alike.
func (m *Machine) appendKey(key []byte, t *Type, cells []Cell) []byte {
	switch x := cells[0]; t.kind {
	case kindBool, kindInt, kindPointer, kindUnsafe:
		return binary.AppendVarint(key, x.N)
	case kindFloat:
		if f := x.float(t); f == 0 {
			return append(key, 0)
		} else if !math.IsNaN(f) {
			return binary.AppendVarint(key, x.N)
		}
	case kindString:
		key = binary.AppendVarint(key, int64(x.len()))
		for _, c := range m.elements(x, 1) {
			key = append(key, byte(c.N))
		}
		return key
	case kindInterface:
		if key = binary.AppendVarint(key, int64(x.aux)); x.aux == 0 {
			return key
		}
		return m.appendKey(key, m.types[x.aux], m.heap[x.address():])
	case kindStruct, kindArray:
		for part, offset := range t.parts {
			m.Spend(1)
			key = m.appendKey(key, part, cells[offset:])
		}
		return key
	}
	panic(Stop("a key of type " + t.source.String()))
}

func makeMap(o operation) { o.give(o.NewMap()) }

func mapLength(o operation) {
	if o.in.from.kind != kindMap {
		panic(Stop("a channel"))
	}
	o.give(Cell{N: int64(len(o.tables[o.x().N].index))})
}

func mapUpdate(o operation) { o.Insert(o.x(), o.in.from, o.r[o.in.y:], o.r[o.in.z:]) }

func mapDelete(o operation) {
	if o.find(o.x(), o.in.from, o.r[o.in.y:]) != 0 {
		t := o.writableTable(o.x())
		t.entries[t.index[string(o.key)]] = 0
		delete(t.index, string(o.key))
	}
}

func mapLookup(o operation) {
	t := o.in.from
	address, result := o.find(o.x(), t, o.r[o.in.y:]), o.r[o.in.to:][:t.elem.Width()]
	if address == 0 {
		clear(result)
		o.offerKeys()
	} else {
		copy(result, o.heap[address+t.key.Width():])
	}
	if o.in.flag {
		o.r[o.in.to+t.elem.Width()] = truth(address != 0)
	}
}

// offerKeys tells the search of some keys that a lookup would have found.
func (o operation) offerKeys() {
	if !o.trace.Shadowed() {
		return
	} else if o.lookups[o.site]++; o.lookups[o.site] > tuning.LookupsInRun {
		return
	}
	entries, key := o.tables[o.x().N].entries, o.in.from.key
	for i, address := range entries[:min(len(entries), tuning.LookupCases)] {
		if address != 0 && key.kind == kindString {
			o.match(o.site, o.y(), o.y().len(), o.heap[address])
		} else if address != 0 && key.kind == kindInt {
			o.trace.Compare(o.site+uint32(i), search.Eq, key.integer, o.y().value(), o.heap[address].value())
		}
	}
}

// nextEntry steps an iterator, which is a map and the count of the entries that it has passed. It sees
// none that are added meanwhile: aux is 1 more than the number that there were.
func nextEntry(o operation) {
	entries, position, result := o.tables[o.x().N].entries, &o.r[o.in.x+1], o.r[o.in.to:]
	if position.aux == 0 {
		position.aux = int32(len(entries)) + 1
	}
	for count := int64(position.aux) - 1; position.N < count; {
		i := position.N
		if position.N++; o.Lavish {
			i = count - 1 - i
		}
		if o.Spend(1); i >= int64(len(entries)) || entries[i] == 0 {
			continue
		}
		tuple, key := o.in.typ, o.in.from.key
		result[0] = truth(true)
		copy(result[1:][:min(tuple.fields[1].Width(), key.Width())], o.heap[entries[i]:])
		copy(result[tuple.Offset(2):][:min(tuple.fields[2].Width(), o.in.from.elem.Width())], o.heap[entries[i]+key.Width():])
		return
	}
	result[0] = Cell{}
}
