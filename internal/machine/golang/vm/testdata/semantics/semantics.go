// Package semantics has functions that the machine has to run as the compiler does.
package semantics

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"unicode"
)

// A Case gives a text for two numbers and a text, or panics.
type Case func(a, b int64, s string) string

// Cases lists them.
func Cases() []Case {
	return []Case{
		integers[int8], integers[uint8], integers[int16], integers[uint32], integers[int64], integers[uint64], integers[uintptr],
		divisions, floats, slicing, aliases, arrays, texts, mapping, closures, defers, interfaces, embedding, generics,
		iterators, swaps, globals, formats, library, readers, failures,
	}
}

// Run runs one.
func Run(i, a, b int64, s string) string { return Cases()[i](a, b, s) }

type integer interface {
	~int8 | ~uint8 | ~int16 | ~uint32 | ~int64 | ~uint64 | ~uintptr
}

func integers[T integer](a, b int64, _ string) string {
	x, y := T(a), T(b)
	return fmt.Sprint(x+y, x-y, x*y, x&y, x|y, x^y, x&^y, -x, ^x, x<<uint8(b), x>>uint8(b), x < y, x >= y, x != y,
		min(x, y), max(x, y, 3), int8(x), uint16(x), int64(x), uint64(x), float64(x), float32(x), x+100)
}

func divisions(a, b int64, _ string) string {
	return fmt.Sprint(a/b, a%b, uint64(a)/uint64(b), int8(a)/int8(b), uint8(a)%uint8(b), a<<(b%70))
}

func floats(a, b int64, _ string) string {
	x, y := float64(a%1000)/7, float64(b%1000)
	u, v := float32(x), float32(y)
	return fmt.Sprint(x+y, x/y, -x, u*v, u/v, x/y == x/y, x/y < 1, int(x), math.Floor(x), math.Float32bits(u), max(x, y), math.Mod(x, 3),
		strconv.FormatFloat(x, 'g', -1, 64), float64(u))
}

func slicing(a, b int64, s string) string {
	all := make([]int, 4, 6)
	part := all[a%5 : b%8]
	limited := all[1 : 2 : 2+b%5]
	return fmt.Sprint(len(part), cap(part), cap(limited), s[a%4:], all[:0] == nil, []int(nil)[:0] == nil, [2]int(all[b%4:])[1])
}

func aliases(a, b int64, _ string) string {
	x := make([]int64, 3, 8)
	y := append(x[:1], a, b)
	z := append(x[:2:2], 7)
	z[0] = 9
	copy(y[1:], y)
	p := &x[2]
	*p++
	clear(z[1:2])
	return fmt.Sprint(x, y, z, p == &y[2])
}

type point struct {
	x, y int64
	_    int
	tag  [2]string
}

func arrays(a, b int64, s string) string {
	grid := [3]point{1: {x: a, tag: [2]string{s}}}
	other := grid
	other[b%4].y++
	sum := int64(0)
	for i, p := range grid {
		grid[2].x = 5 // the loop has a copy
		sum += int64(i) * p.x
	}
	pick := func() [3]point { return other }
	return fmt.Sprint(sum, grid[1] == other[1], grid[0] == other[0], pick()[a&1].tag[0], len(&grid))
}

func texts(a, _ int64, s string) string {
	var out []byte
	for i, r := range s {
		out = append(append(out, byte(i)), string(r)...)
	}
	runes := []rune(s)
	return string(out) + string(runes) + string(rune(a)) + fmt.Sprint(len(runes), s < "b", s == "", min(s, "k")) + s[len(s)/2:]
}

func mapping(a, b int64, s string) string {
	counts := map[any]int{point{x: 1}: 1, "a": 2, 1.5: 3}
	counts[point{x: a % 3}]++
	counts[s] += 10
	delete(counts, "a")
	_, has := counts[int64(b)]
	var none map[string][]int
	sum, lists := 0, map[byte][]int{}
	for _, n := range counts {
		sum += n
	}
	for i := range len(s) {
		lists[s[i]] = append(lists[s[i]], i)
	}
	if b%5 == 0 {
		none[s] = nil
	}
	return fmt.Sprint(len(counts), has, sum, none[s], lists['a'], slices.Sorted(maps.Keys(lists)))
}

func closures(a, b int64, _ string) string {
	var all []func() int64
	for i := range a & 3 {
		all = append(all, func() int64 { b += i; return b })
	}
	total := int64(0)
	for _, f := range all {
		total += f()
	}
	c := counter(b)
	get, add := c.get, (*counter).add
	add(&c, 2)
	return fmt.Sprint(total, get(), c.get())
}

type counter int64

func (c counter) get() int64   { return int64(c) }
func (c *counter) add(n int64) { *c += counter(n) }

func (c *counter) rescue() {
	if recover() != nil {
		*c = -1
	}
}

func deferring(a int64, log *[]string) (result counter) {
	defer func() { *log = append(*log, "outer") }()
	if a&1 == 0 {
		defer result.rescue()
	}
	defer func() {
		func() { _ = recover() }() // too deep to recover
		if a&2 == 0 {
			panic("again")
		}
	}()
	for i := range 2 {
		defer func(n int) { *log = append(*log, strconv.Itoa(n)) }(i)
	}
	return counter(10 / (a & 4))
}

func defers(a, _ int64, _ string) (out string) {
	var log []string
	defer func() {
		r := recover()
		_, isError := r.(error)
		out += fmt.Sprint(log, r == "again", isError)
	}()
	return fmt.Sprint(deferring(a, &log).get())
}

type getter interface{ get() int64 }

type adder interface {
	getter
	add(int64)
}

func interfaces(a, b int64, s string) string {
	c := counter(b)
	values := []any{nil, a, s, c, &c, []int{1}, errors.New(s), (*counter)(nil)}
	x, out := values[a&7], ""
	switch x := x.(type) {
	case nil:
		out = "nil"
	case int64, string:
		out = fmt.Sprint(x)
	case adder:
		x.add(1)
	case getter:
		out = fmt.Sprint(x.get())
	case error:
		out = x.Error()
	}
	return fmt.Sprint(out, c.get(), x == values[b&7])
}

type (
	inner struct {
		pad string
		counter
	}
	middle struct{ *inner }
	outer  struct {
		n int
		middle
		io.Reader
	}
)

func embedding(a, b int64, s string) string {
	o := outer{Reader: strings.NewReader(s)}
	if a%4 != 0 {
		o.inner = &inner{counter: counter(a)}
	}
	var x adder = o
	x.add(b)
	all, _ := io.ReadAll(o)
	return fmt.Sprint(x.get(), len(all))
}

type list[T any] struct {
	head T
	tail *list[T]
}

func (l *list[T]) push(x T) *list[T] { return &list[T]{x, l} }

func (l *list[T]) get() (n int64) {
	for ; l != nil; l = l.tail {
		n++
	}
	return n
}

func sum[T getter](all ...T) (n int64) {
	for _, x := range all {
		n += x.get()
	}
	return n
}

func last[S string | []byte](s S) string { return string(s[len(s)-1:]) + string(rune(s[0])) }

func isOwn[T any](x any) (any, bool) {
	type own struct{ T []T }
	_, ok := x.(own)
	return own{}, ok
}

func generics(a, _ int64, s string) string {
	l := new(list[point]).push(point{x: a})
	made, _ := isOwn[int](nil)
	_, same := isOwn[int](made)
	_, other := isOwn[string](made)
	return fmt.Sprint(sum(l, l.tail), sum[getter](l, counter(a)), l.head.x, last(s), last([]byte(s)), same, other)
}

func iterators(a, _ int64, s string) string {
	out := ""
	for word := range strings.SplitSeq(s, " ") {
		for i, b := range slices.Backward([]byte(word)) {
			if int64(i) == a%5 {
				return out
			} else if b == 'a' {
				break
			}
			out += string(rune(b))
		}
	}
	return out + "."
}

func swaps(a, b int64, _ string) string {
	p, q, c := point{x: a}, point{x: b}, int64(1)
	for range a & 7 {
		a, b, c = b, c, p.x
		p, q = q, p
	}
	return fmt.Sprint(a, b, c, p.x, q.x)
}

var (
	squares = func() (all [16]int) {
		for i := range all {
			all[i] = i * i
		}
		return all
	}()
	names  = map[string]int{"a": first}
	first  = 1
	wide   = [3000]byte{7: 1}
	word   = regexp.MustCompile(`^(\w+)\s*(\d*)`)
	once   sync.Once
	mutex  sync.RWMutex
	spares = sync.Pool{New: func() any { return new(bytes.Buffer) }}
)

func init() { first++ }

func globals(a, _ int64, s string) string {
	mutex.Lock()
	defer mutex.Unlock()
	once.Do(func() {})
	buffer := spares.Get().(*bytes.Buffer)
	return fmt.Sprint(squares[a&15], names[s], names["a"], first, wide[a&7], word.FindStringSubmatch(s), buffer.Len())
}

type level int

func (l level) String() string { return "level " + strconv.Itoa(int(l)) }

func formats(a, b int64, s string) string {
	wrapped := fmt.Errorf("%q: %w", s, io.EOF)
	var out strings.Builder
	fmt.Fprintln(&out, level(a), s, wrapped)
	return out.String() + fmt.Sprintf("%5d|%-4s|%x|%v|%d|%c|%T|%T|%.2f|%%|%t", a, s, []byte(s), level(b), level(b), rune(b), level(0), &point{}, float64(b),
		errors.Is(wrapped, io.EOF))
}

func library(a, _ int64, s string) string {
	fields := strings.Fields(strings.ToUpper(s))
	sort.Slice(fields, func(i, j int) bool { return fields[i] > fields[j] })
	n, err := strconv.ParseInt(s, 0, 16)
	before, after, _ := strings.Cut(s, "a")
	return fmt.Sprint(fields, n, err, before, after, strings.Count(s, "a"), strings.LastIndex(s, "b "), strings.HasSuffix(s, "a"), strings.HasPrefix(s, "ab"),
		strings.IndexFunc(s, unicode.IsLetter), bytes.IndexRune([]byte(s), 'é'), strings.Compare(s, "b"), strconv.Quote(s), strings.Repeat(s, int(a%3)),
		slices.Insert([]int{1, 2}, 1, 3, 4), binary.AppendVarint(nil, a))
}

func readers(_, _ int64, s string) string {
	lines := bufio.NewScanner(strings.NewReader(s))
	lines.Split(bufio.ScanWords)
	var out bytes.Buffer
	for lines.Scan() {
		out.WriteString(lines.Text() + ";")
	}
	return out.String()
}

func failures(a, b int64, _ string) string {
	var p *point
	var f func()
	switch a & 7 {
	case 0:
		return p.tag[0]
	case 1:
		f()
	case 2:
		return any(b).(string)
	case 3:
		return fmt.Sprint(len(make([]int, b%9, 4)))
	}
	return ""
}
