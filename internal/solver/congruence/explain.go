package congruence

import "github.com/pincer/pincer/internal/solver/sat"

// explainer is the scratch space of explanations.
type explainer struct {
	goals  [][2]Node
	causes []sat.Lit
	stamp  uint32
}

// link adds a merge to the proof forest, once it has made m.a the root of its tree.
func (g *Graph) link(m merge) {
	for at, target, why := m.a, m.b, m.why; at != none; {
		n := &g.nodes[at]
		at, target, n.proof = n.proof, at, target
		why, n.why = n.why, why
	}
}

// unlink removes an edge, which later merges may have turned round.
func (g *Graph) unlink(a, b Node) {
	if g.nodes[a].proof != b {
		a = b
	}
	g.nodes[a].proof = none
}

// Conflict returns, after Close has failed, asserted literals that contradict each other.
func (g *Graph) Conflict() []sat.Lit { return g.explain(truth, falsity) }

// Explain returns the literals that had been asserted when an equation was decided, and decide it.
// The next explanation overwrites them.
func (g *Graph) Explain(equation Node) []sat.Lit { return g.explain(equation, g.Root(equation)) }

func (g *Graph) explain(a, b Node) []sat.Lit {
	g.stamp++
	stamp := g.stamp
	g.goals, g.causes = append(g.goals[:0], [2]Node{a, b}), g.causes[:0]
	for i := 0; i < len(g.goals); i++ {
		ends := g.goals[i]
		top := g.meet(ends)
		for _, at := range ends {
			for ; at != top; at = g.nodes[at].proof {
				if g.nodes[at].reported != stamp {
					g.nodes[at].reported = stamp
					g.report(at)
				}
			}
		}
	}
	return g.causes
}

// meet returns the nearest common ancestor of two nodes of one proof tree. They climb in turns, so
// that the work is that of their own path.
func (g *Graph) meet(ends [2]Node) Node {
	g.stamp++
	for side := 0; ; side ^= 1 {
		at := ends[side]
		if at == none {
			continue
		}
		if g.nodes[at].passed == g.stamp {
			return at
		}
		g.nodes[at].passed, ends[side] = g.stamp, g.nodes[at].proof
		g.steps++
	}
}

// report accounts for the edge from a node.
func (g *Graph) report(from Node) {
	a := &g.nodes[from]
	switch b := &g.nodes[a.proof]; a.why.kind {
	case asserted:
		g.causes = append(g.causes, a.why.lit)
	case congruent:
		g.goals = append(g.goals, [2]Node{a.left, b.left}, [2]Node{a.right, b.right})
	case crosswise:
		g.goals = append(g.goals, [2]Node{a.left, b.right}, [2]Node{a.right, b.left})
	case reflexive:
		equation := &g.nodes[max(from, a.proof)]
		g.goals = append(g.goals, [2]Node{equation.left, equation.right})
	}
}
