package memo

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/big"
	"slices"
	"sort"
	"sync"
	"unsafe"

	"github.com/pincer/pincer/internal/cfg"
)

// An id names a function in every version of a program. It is odd.
type id int64

// alone stands for the only function in scope, if that has no id.
const alone id = -2

// A siteName is the function that has a check, and the check's place among those of the function.
type siteName struct {
	owner id
	index int
}

// names are those of one program's code.
type names struct {
	ids       map[*cfg.Function]id
	functions map[id]*cfg.Function
	sites     map[*cfg.Site]siteName
	// anchors holds the functions of each file by their lines. A position is counted from the last that starts before it.
	anchors map[string][]anchor
	// variants maps from a variant to its id, and back.
	variants sync.Map
}

type anchor struct {
	line int32
	id   id
}

func newNames(functions []*cfg.Function) *names {
	n := &names{ids: map[*cfg.Function]id{}, functions: map[id]*cfg.Function{}, sites: map[*cfg.Site]siteName{}, anchors: map[string][]anchor{}}
	namesakes := map[[3]string]int{}
	for _, f := range functions {
		name := [3]string{f.Symbol, f.Name, f.Pos.File}
		namesakes[name]++
		hash := sha256.Sum256(fmt.Appendf(nil, "%q %d", name, namesakes[name]))
		own := id(binary.LittleEndian.Uint64(hash[:])>>1 | 1)
		n.ids[f], n.functions[own] = own, f
		for i, site := range f.Sites {
			n.sites[site] = siteName{own, i}
		}
		if f.Pos.IsValid() {
			n.anchors[f.Pos.File] = append(n.anchors[f.Pos.File], anchor{f.Pos.Line, own})
		}
	}
	for _, list := range n.anchors {
		slices.SortStableFunc(list, func(a, b anchor) int { return int(a.line - b.line) })
	}
	return n
}

// Adopt lets states refer to the one variant of a function of the program, such as that with its callees inlined.
func (m *Memo) Adopt(variant, of *cfg.Function) {
	if variant != of {
		m.names.variants.Store(variant, -m.names.ids[of])
		m.names.variants.Store(-m.names.ids[of], variant)
	}
}

// nameCode has the parts of the program written by their names.
func (m *Memo) nameCode() {
	define(m, (*writer).digest, func(r *reader) Key { return Key([]byte(r.text())) })
	define(m, (*writer).position, (*reader).position)
	define(m, (*writer).function, (*reader).function)
	define(m, (*writer).site, (*reader).site)
	inScope(m, func(f *cfg.Function) []*cfg.Block { return f.Blocks }, func(b *cfg.Block) int { return b.Index })
	inScope(m, func(f *cfg.Function) []*cfg.Loop { return f.Loops }, func(l *cfg.Loop) int { return l.Index })
	// Whether two large numbers share their digits is chance.
	Convert(m, func(n *big.Int) string {
		if n == nil {
			return ""
		}
		return n.Text(16)
	}, func(text string) *big.Int {
		if text == "" {
			return nil
		}
		n, _ := new(big.Int).SetString(text, 16)
		return n
	})
	// Only the memory layer asks for these names.
	omit[cfg.Members](m)
	omit[func(*cfg.Object) string](m)
	convert(m, (*writer).variable, func(*reader, bareVariable) cfg.Variable { return cfg.Variable{} })
}

// omit leaves each T out of keys, and allows none in a state.
func omit[T cfg.Members | func(*cfg.Object) string](m *Memo) {
	define(m, func(w *writer, v T) { w.failed = w.failed || v != nil && !w.forKey }, func(*reader) T { return nil })
}

func (w *writer) digest(k Key) {
	w.text(string(k[:]))
	w.failed = w.failed || k == Key{}
}

// IgnorePlaces has keys say of positions only which are the same, and allows none in a state. It must come before any use of m.
func (m *Memo) IgnorePlaces() {
	define(m, func(w *writer, p cfg.Pos) {
		if w.numbers == nil {
			w.numbers = map[cfg.Pos]int64{{}: 0}
		}
		if _, known := w.numbers[p]; !known {
			w.numbers[p], w.places, w.lines = int64(len(w.numbers)), append(w.places, p), append(w.lines, p.Line)
		}
		w.number(w.numbers[p])
		w.failed = w.failed || !w.forKey
	}, nil)
}

func (w *writer) position(p cfg.Pos) {
	var from anchor
	if p.IsValid() {
		list := w.names.anchors[p.File]
		if i := sort.Search(len(list), func(i int) bool { return list[i].line > p.Line }); i > 0 {
			from = list[i-1]
		}
		w.lines = append(w.lines, p.Line)
	}
	if w.number(int64(from.id)); from.id == 0 {
		w.text(p.File)
	}
	w.number(int64(p.Line - from.line))
	w.number(int64(p.Column))
}

func (r *reader) position() (p cfg.Pos) {
	if from := id(r.number()); from == 0 {
		p.File = r.text()
	} else {
		p = r.named(from).Pos
	}
	p.Line += int32(r.number())
	p.Column = int32(r.number())
	return p
}

// foreign numbers what is not the program's, and so has no name to read it back by.
func (w *writer) foreign(p unsafe.Pointer) {
	if _, seen := w.seen[object{at: p}]; !seen {
		w.seen[object{at: p}] = len(w.seen)
	}
	w.number(2 + 2*int64(w.seen[object{at: p}]))
	w.failed = w.failed || !w.forKey
}

func (w *writer) function(f *cfg.Function) {
	if own, known := w.names.ids[f]; known || f == nil {
		w.number(int64(own))
	} else if own, known := w.names.variants.Load(f); known {
		w.number(int64(own.(id)))
	} else if len(w.scope) == 1 && w.scope[0] == f {
		w.number(int64(alone))
	} else {
		w.foreign(unsafe.Pointer(f))
		w.text(f.Symbol)
	}
}

func (r *reader) function() *cfg.Function {
	if own := id(r.number()); own != 0 {
		return r.named(own)
	}
	return nil
}

func (r *reader) named(own id) *cfg.Function {
	if f := r.names.functions[own]; f != nil {
		return f
	} else if variant, known := r.names.variants.Load(own); known {
		return variant.(*cfg.Function)
	} else if own == alone {
		return r.scope[0]
	}
	r.failed = true
	return &cfg.Function{}
}

func (w *writer) site(s *cfg.Site) {
	if name, known := w.names.sites[s]; known || s == nil {
		w.number(int64(name.owner))
		w.number(int64(name.index))
	} else {
		w.foreign(unsafe.Pointer(s))
		w.values(*s)
	}
}

func (r *reader) site() *cfg.Site {
	owner, index := id(r.number()), int(r.number())
	if owner == 0 {
		return nil
	} else if sites := r.named(owner).Sites; index < len(sites) {
		return sites[index]
	}
	r.failed = true
	return nil
}

// inScope names a block or a loop by its function's place in the scope, and its own in the function.
func inScope[T any](m *Memo, all func(*cfg.Function) []*T, index func(*T) int) {
	define(m, func(w *writer, v *T) {
		if v == nil {
			w.number(0)
			return
		}
		i := index(v)
		holds := func(f *cfg.Function) bool { return f != nil && i < len(all(f)) && all(f)[i] == v }
		if w.recent < 0 || w.recent >= len(w.scope) || !holds(w.scope[w.recent]) {
			w.recent = slices.IndexFunc(w.scope, holds)
		}
		w.number(int64(w.recent + 1))
		w.number(int64(i))
		w.failed = w.failed || w.recent < 0
	}, func(r *reader) *T {
		if f := r.number(); f > 0 {
			return all(r.scope[f-1])[r.number()]
		}
		return nil
	})
}
