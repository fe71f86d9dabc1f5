package memo

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"
)

// A coder writes and reads the values of one type, by their addresses. What it reads into is zero.
type coder struct {
	write func(*writer, unsafe.Pointer)
	read  func(*reader, unsafe.Pointer)
}

func (m *Memo) coderOf(t reflect.Type) *coder {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	return m.compile(t)
}

// convert has each T written as an S.
func convert[T, S any](m *Memo, to func(*writer, T) S, from func(*reader, S) T) {
	as := m.coderOf(reflect.TypeFor[S]())
	define(m, func(w *writer, v T) {
		s := to(w, v)
		as.write(w, unsafe.Pointer(&s))
	}, func(r *reader) T {
		var s S
		as.read(r, unsafe.Pointer(&s))
		return from(r, s)
	})
}

// define says how to write and read each T.
func define[T any](m *Memo, write func(*writer, T), read func(*reader) T) {
	m.coders[reflect.TypeFor[T]()] = &coder{
		func(w *writer, p unsafe.Pointer) { write(w, *(*T)(p)) },
		func(r *reader, p unsafe.Pointer) { *(*T)(p) = read(r) },
	}
}

func (m *Memo) compile(t reflect.Type) *coder {
	if c := m.coders[t]; c != nil {
		return c
	}
	c := &coder{}
	m.coders[t] = c // a type may hold itself
	switch kind := t.Kind(); {
	case kind >= reflect.Bool && kind <= reflect.Float64:
		*c = map[uintptr]coder{1: scalar[int8](), 2: scalar[int16](), 4: scalar[int32](), 8: scalar[int64]()}[t.Size()]
	case kind == reflect.String:
		c.write = func(w *writer, p unsafe.Pointer) { w.text(*(*string)(p)) }
		c.read = func(r *reader, p unsafe.Pointer) { *(*string)(p) = r.text() }
	case kind == reflect.Struct || kind == reflect.Array:
		*c = sequence(m.partsOf(t))
	case kind == reflect.Slice:
		*c = sliceOf(t, m.compile(t.Elem()))
	case kind == reflect.Map:
		*c = mapOf(t, m.compile(t.Key()), m.compile(t.Elem()))
	case kind == reflect.Pointer:
		*c = pointerTo(t, m.compile(t.Elem()))
	default:
		c.write = func(w *writer, p unsafe.Pointer) { w.failed = w.failed || !at(t, p).IsZero() }
		c.read = func(*reader, unsafe.Pointer) {}
	}
	return c
}

func at(t reflect.Type, p unsafe.Pointer) reflect.Value { return reflect.NewAt(t, p).Elem() }

// scalar serves every number of T's size, by its bits.
func scalar[T int8 | int16 | int32 | int64]() coder {
	return coder{
		func(w *writer, p unsafe.Pointer) { w.number(int64(*(*T)(p))) },
		func(r *reader, p unsafe.Pointer) { *(*T)(p) = T(r.number()) },
	}
}

// A part is a field or an element.
type part struct {
	offset uintptr
	*coder
}

func (m *Memo) partsOf(t reflect.Type) (parts []part) {
	if t.Kind() == reflect.Array {
		for i := range t.Len() {
			parts = append(parts, part{uintptr(i) * t.Elem().Size(), m.compile(t.Elem())})
		}
		return parts
	}
	for field := range t.Fields() {
		parts = append(parts, part{field.Offset, m.compile(field.Type)})
	}
	return parts
}

func sequence(parts []part) coder {
	return coder{func(w *writer, p unsafe.Pointer) {
		for _, part := range parts {
			part.write(w, unsafe.Add(p, part.offset))
		}
	}, func(r *reader, p unsafe.Pointer) {
		for _, part := range parts {
			part.read(r, unsafe.Add(p, part.offset))
		}
	}}
}

// Slices and maps start with their length plus one, or 0 if they are nil.
func sliceOf(t reflect.Type, element *coder) coder {
	size := t.Elem().Size()
	return coder{func(w *writer, p unsafe.Pointer) {
		header := *(*[]struct{})(p) // all slices have the same
		if header == nil {
			w.number(0)
			return
		}
		w.number(int64(len(header)) + 1)
		for i := range uintptr(len(header)) {
			element.write(w, unsafe.Add(unsafe.Pointer(unsafe.SliceData(header)), i*size))
		}
	}, func(r *reader, p unsafe.Pointer) {
		n := int(r.number()) - 1
		if n < 0 {
			return
		}
		first := reflect.MakeSlice(t, n, n).UnsafePointer()
		*(*[]struct{})(p) = unsafe.Slice((*struct{})(first), n)
		for i := range uintptr(n) {
			element.read(r, unsafe.Add(first, i*size))
		}
	}}
}

func mapOf(t reflect.Type, key, value *coder) coder {
	type entry struct {
		key   []byte
		value unsafe.Pointer
	}
	return coder{func(w *writer, p unsafe.Pointer) {
		all := at(t, p)
		if all.IsNil() {
			w.number(0)
			return
		}
		w.number(int64(all.Len()) + 1)
		entries, k := make([]entry, 0, all.Len()), reflect.New(t.Key())
		start, seen := len(w.data), len(w.seen)
		for i := all.MapRange(); i.Next(); w.data = w.data[:start] {
			v := reflect.New(t.Elem())
			k.Elem().SetIterKey(i)
			v.Elem().SetIterValue(i)
			key.write(w, k.UnsafePointer())
			entries = append(entries, entry{bytes.Clone(w.data[start:]), v.UnsafePointer()})
		}
		w.failed = w.failed || len(w.seen) != seen // pointers without a name have no order
		slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.key, b.key) })
		for _, e := range entries {
			w.data = append(w.data, e.key...)
			value.write(w, e.value)
		}
	}, func(r *reader, p unsafe.Pointer) {
		n := int(r.number()) - 1
		if n < 0 {
			return
		}
		all := reflect.MakeMapWithSize(t, n)
		for range n {
			k, v := reflect.New(t.Key()), reflect.New(t.Elem())
			key.read(r, k.UnsafePointer())
			value.read(r, v.UnsafePointer())
			all.SetMapIndex(k.Elem(), v.Elem())
		}
		at(t, p).Set(all)
	}}
}

// A pointer starts with one of these. A greater number refers to an object already written, and a negative one to a lasting part.
const (
	nilPointer = iota
	newObject
	firstObject
)

// isLasting is not misled by a struct that embeds a lasting part.
func isLasting(pointer reflect.Type) bool {
	marker := reflect.TypeFor[Lasting]()
	if !pointer.Implements(marker) {
		return false
	}
	for field := range pointer.Elem().Fields() {
		if field.Anonymous && (field.Type.Implements(marker) || reflect.PointerTo(field.Type).Implements(marker)) {
			return false
		}
	}
	return true
}

// pointerTo keeps what is shared, and cycles.
func pointerTo(t reflect.Type, element *coder) coder {
	lasts := isLasting(t)
	return coder{func(w *writer, p unsafe.Pointer) {
		to := *(*unsafe.Pointer)(p)
		if to == nil {
			w.number(nilPointer)
			return
		}
		if lasts && w.skipsLasting && !slices.Contains(w.lasting, to) && !at(t.Elem(), to).IsZero() {
			w.lasting = append(w.lasting, to)
		}
		if lasts && slices.Contains(w.lasting, to) {
			w.number(int64(-1 - slices.Index(w.lasting, to)))
		} else if i, seen := w.seen[object{to, element}]; seen {
			w.number(int64(firstObject + i))
		} else {
			w.seen[object{to, element}] = len(w.seen)
			w.number(newObject)
			element.write(w, to)
		}
	}, func(r *reader, p unsafe.Pointer) {
		to := (*unsafe.Pointer)(p)
		switch n := r.number(); {
		case n < 0:
			*to = r.lasting[-1-n]
		case n == newObject:
			*to = reflect.New(t.Elem()).UnsafePointer()
			r.seen = append(r.seen, *to)
			element.read(r, *to)
		case n >= firstObject:
			*to = r.seen[n-firstObject]
		}
	}}
}
