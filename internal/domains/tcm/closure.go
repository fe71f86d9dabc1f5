package tcm

import (
	"slices"

	"github.com/pincer/pincer/internal/domains"
	"github.com/pincer/pincer/internal/domains/lp"
	"github.com/pincer/pincer/internal/solver/num"
)

// part is the bounds of one pack, with what has been derived from them so far. Values share the
// parts that an operation leaves alone.
type part struct {
	*pack
	bounds []num.Ext
	tight  []num.Ext  // the least bounds that describe the same set, once they are all known
	empty  bool       // the bounds are known to contradict each other
	system *lp.System // the bounds as a linear program
}

func (p *part) constraints() []domains.Constraint {
	var cs []domains.Constraint
	for i, bound := range p.bounds {
		if bound.Inf <= 0 {
			cs = append(cs, domains.Bounded(p.rows[i], bound))
		}
	}
	return cs
}

func (p *part) program() *lp.System {
	if p.system == nil {
		p.system = lp.New(p.space, p.constraints())
	}
	return p.system
}

func (p *part) isEmpty() bool {
	switch {
	case p.empty || p.tight != nil:
	case p.octagonal:
		p.tight = closeOctagon(p.pack, p.bounds)
		p.empty = p.tight == nil
	default:
		p.empty = !p.program().Feasible()
	}
	return p.empty
}

// max returns the least bound of row i in a part that is not empty.
func (p *part) max(i int) num.Ext {
	if p.tight != nil {
		return p.tight[i]
	}
	return domains.MinExt(p.bounds[i], p.space.Round(p.rows[i], p.program().Max(p.rows[i])))
}

// closed returns the least bounds of a part that is not empty.
func (p *part) closed() []num.Ext {
	if p.tight == nil {
		tight := make([]num.Ext, len(p.rows))
		for i := range tight {
			tight[i] = p.max(i)
		}
		p.tight = tight
	}
	return p.tight
}

// best returns the least bounds that are known without further work.
func (p *part) best() []num.Ext {
	if p.tight != nil {
		return p.tight
	}
	return p.bounds
}

func isOctagonal(rows []domains.Form) bool {
	return !slices.ContainsFunc(rows, func(f domains.Form) bool {
		return len(f) > 2 || !f[0].Coef.Abs().Is(1) || !f[len(f)-1].Coef.Abs().Is(1)
	})
}

// differences is Miné's matrix: node 2k stands for a pack's k-th dimension and node 2k+1 for its
// negation, and entry [i][j] bounds node i minus node j.
type differences [][]num.Ext

// nodes returns i and j such that row, or twice the row if it has one term, is node i minus node j.
func (k *pack) nodes(row domains.Form) (i, j int) {
	node := func(t domains.Term) int {
		at, _ := slices.BinarySearch(k.dims, t.Dim)
		return 2*at + (1-t.Coef.Sign())/2
	}
	return node(row[0]), node(row[len(row)-1]) ^ 1
}

// closeOctagon returns the least bounds of an octagonal pack, or nil if they have no solution.
// Shortest paths, rounding of the unary bounds and one pass that combines those are enough, over
// the integers too (Bagnara, Hill and Zaffanella).
func closeOctagon(k *pack, bounds []num.Ext) []num.Ext {
	if slices.ContainsFunc(bounds, func(b num.Ext) bool { return b.Inf < 0 }) {
		return nil
	}
	m := make(differences, 2*len(k.dims))
	for i := range m {
		m[i] = slices.Repeat([]num.Ext{num.PosInf()}, len(m))
		m[i][i] = num.Ext{}
	}
	for r, row := range k.rows {
		i, j := k.nodes(row)
		if m[i][j] = bounds[r]; len(row) == 1 {
			m[i][j] = bounds[r].Add(bounds[r])
		}
		m[j^1][i^1] = m[i][j]
	}
	work, ok := m.shorten()
	if k.space.Meter.Spend(work); !ok {
		return nil
	}
	unary := make([]num.Ext, len(m))
	for i := range m {
		unary[i] = k.space.Round(domains.Var(k.dims[i/2]), m[i][i^1].Scale(num.Frac(num.I(1), num.I(2))))
		if i%2 == 1 && unary[i].Add(unary[i-1]).Less(num.Ext{}) {
			return nil
		}
	}
	tight := make([]num.Ext, len(bounds))
	for r, row := range k.rows {
		i, j := k.nodes(row)
		if tight[r] = unary[i]; len(row) == 2 {
			tight[r] = k.space.Round(row, domains.MinExt(m[i][j], unary[i].Add(unary[j^1])))
		}
	}
	return tight
}

// shorten runs Floyd and Warshall's algorithm, and reports false on a negative cycle.
func (m differences) shorten() (work int64, ok bool) {
	var exits []int
	for via, onward := range m {
		exits = exits[:0]
		for j := range onward {
			if j != via && onward[j].IsFinite() {
				exits = append(exits, j)
			}
		}
		for i, from := range m {
			if i == via || !from[via].IsFinite() {
				continue
			}
			work += int64(len(exits))
			for _, j := range exits {
				if length := from[via].Add(onward[j]); length.Less(from[j]) {
					from[j] = length
				}
			}
			if from[i].Less(num.Ext{}) {
				return work, false
			}
		}
	}
	return work, true
}
