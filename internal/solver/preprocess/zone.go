package preprocess

import (
	"slices"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/term"
)

// zone holds the least bound that its edges imply on the difference of each two of a few vertices.
type zone struct {
	vertices []term.Term
	bounds   []num.Ext // a square matrix; the ε part is 0 or −1
	budget   *budget.Budget
}

func newZone(vertices []term.Term, b *budget.Budget) *zone {
	z := &zone{vertices, slices.Repeat([]num.Ext{num.PosInf()}, len(vertices)*len(vertices)), b}
	for i := range vertices {
		*z.at(i, i) = num.Ext{}
	}
	return z
}

func (z *zone) at(i, j int) *num.Ext { return &z.bounds[i*len(z.vertices)+j] }

func (z *zone) clone() *zone { return &zone{z.vertices, slices.Clone(z.bounds), z.budget} }

func chain(a, b num.Ext) num.Ext {
	sum := a.Add(b)
	sum.Eps = num.R(int64(sum.Eps.Sign()))
	return sum
}

// add adds edges, but not those to other vertices. It stops and returns false at one that
// contradicts the zone.
func (z *zone) add(edges ...edge) bool {
	for _, e := range edges {
		from, to := slices.Index(z.vertices, e.from), slices.Index(z.vertices, e.to)
		if from < 0 || to < 0 || !e.bound.Less(*z.at(from, to)) {
			continue
		}
		if chain(e.bound, *z.at(to, from)).Less(num.Ext{}) {
			return false
		}
		z.shorten(from, to, e.bound)
	}
	return true
}

func (z *zone) shorten(from, to int, bound num.Ext) {
	for i := range z.vertices {
		if !z.at(i, from).IsFinite() {
			continue
		}
		z.budget.Spend(int64(len(z.vertices)))
		head := chain(*z.at(i, from), bound)
		for j := range z.vertices {
			if tail := z.at(to, j); tail.IsFinite() {
				if path := chain(head, *tail); path.Less(*z.at(i, j)) {
					*z.at(i, j) = path
				}
			}
		}
	}
}

// join weakens z to hold wherever other does, which may be nil.
func (z *zone) join(other *zone) *zone {
	for i := 0; other != nil && i < len(z.bounds); i++ {
		if z.bounds[i].Less(other.bounds[i]) {
			z.bounds[i] = other.bounds[i]
		}
	}
	return z
}

// beyond returns few edges that make known as strong as z, and adds them to it.
func (z *zone) beyond(known *zone) (edges []edge) {
	type candidate struct{ i, j, detours int }
	var candidates []candidate
	for i := range z.vertices {
		for j := range z.vertices {
			if z.at(i, j).Less(*known.at(i, j)) {
				candidates = append(candidates, candidate{i, j, z.detours(i, j)})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return a.detours - b.detours })
	for _, c := range candidates {
		if e := (edge{z.vertices[c.i], z.vertices[c.j], *z.at(c.i, c.j)}); e.bound.Less(*known.at(c.i, c.j)) {
			known.add(e)
			edges = append(edges, e)
		}
	}
	return edges
}

// detours counts the vertices through which the bound from i to j also follows.
func (z *zone) detours(i, j int) (count int) {
	z.budget.Spend(int64(len(z.vertices)))
	for k := range z.vertices {
		if !z.at(i, j).Less(chain(*z.at(i, k), *z.at(k, j))) {
			count++
		}
	}
	return count
}
