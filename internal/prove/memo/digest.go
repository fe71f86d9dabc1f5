package memo

import (
	"context"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/tuning"
)

// Digest returns a hash of a function's code, and of all but the code of its callees. It stays the same when the
// function moves in its file, since the analysis does no more with lines than to compare them.
func (m *Memo) Digest(f *cfg.Function) Key {
	w := m.newWriter([]*cfg.Function{f}, true)
	w.data = make([]byte, 0, 64*len(f.Instrs))
	w.code(f)
	w.orderOfLines()
	w.hiding(f)
	w.callees(f)
	return w.key()
}

// Outline returns a hash of a program and of more values, for work that tells positions apart and does no more with them,
// and that does not name variables. It also returns the positions, each once. Where two hashes are equal, they correspond.
func Outline(p *cfg.Program, more ...any) (Key, []cfg.Pos) {
	m := New(context.Background(), nil, p.Functions)
	m.IgnorePlaces()
	w := m.newWriter(nil, true)
	w.state([]any{p})
	for _, f := range p.Functions {
		w.scope = []*cfg.Function{f}
		w.code(f)
		w.callees(f)
	}
	w.values(more...)
	return w.key(), w.places
}

// code writes f with the parts that it refers to by name.
func (w *writer) code(f *cfg.Function) {
	parts := []any{f}
	for _, b := range f.Blocks {
		parts = append(parts, b)
	}
	for _, l := range f.Loops {
		parts = append(parts, l)
	}
	for _, site := range f.Sites {
		parts = append(parts, site)
	}
	for i := range f.Instrs {
		if site := f.Instrs[i].Site; site != nil && w.names.sites[site].owner != w.names.ids[f] {
			parts = append(parts, site)
		}
	}
	w.state(parts)
}

func (w *writer) callees(f *cfg.Function) {
	for _, callee := range f.Callees() {
		head := *callee
		head.Copies, head.Trusts, head.Sites, head.Instrs, head.Blocks, head.Loops, head.Exit = nil, nil, nil, nil, nil, nil, nil
		w.values(head, callee.HasBody())
	}
}

// A bareVariable lacks what depends on where its function stands.
type bareVariable cfg.Variable

func (w *writer) variable(v cfg.Variable) bareVariable {
	if v.Hidden != nil {
		w.hidden = append(w.hidden, v.Hidden)
	}
	w.number(int64(len(w.hidden)))
	w.lines, w.failed = append(w.lines, v.LastLine), w.failed || !w.forKey
	v.LastLine, v.Hidden = 0, nil
	return bareVariable(v)
}

// orderOfLines writes the rank of each line so far.
func (w *writer) orderOfLines() {
	sorted := append(slices.Compact(slices.Clone(w.lines)), 0)
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	for _, line := range w.lines {
		rank, _ := slices.BinarySearch(sorted, line)
		w.number(int64(rank))
	}
}

// hiding writes where each variable so far is hidden, of the places at which that is asked.
func (w *writer) hiding(f *cfg.Function) {
	if len(w.hidden)*len(f.Blocks) > tuning.HidingQuestions {
		w.failed = true
	}
	if w.failed || len(w.hidden) == 0 {
		return
	}
	asked := map[cfg.Pos]bool{}
	for _, b := range f.Blocks {
		for _, at := range [...]cfg.Pos{b.LoopPos, b.Pos, b.EndPos} {
			if asked[at] {
				continue
			}
			asked[at] = true
			for i, isHidden := range w.hidden {
				if isHidden(at) {
					w.number(int64(i + 1))
				}
			}
			w.number(0)
		}
	}
}
