package preprocess

import "github.com/pincer/pincer/internal/solver/term"

// splitEqualities applies the Dilemma Rule to equations between nodes: it returns those that follow
// from the equations of every branch of a disjunction.
func (d *dilemma) splitEqualities(t term.Term) (lemmas []term.Term) {
	options := d.operands(term.Or, t)
	if len(options) < 2 || len(options) > maxBranches {
		return nil
	}
	var members []term.Term
	var branches []classes
	for _, option := range options {
		branch := classes{}
		for _, literal := range d.operands(term.And, option) {
			if args := d.store.Args(literal); d.store.Kind(literal) == term.Same && len(branch) < maxVertices {
				branch.join(args[0], args[1])
				if branches == nil {
					members = append(members, args...)
				}
			}
		}
		if branches = append(branches, branch); len(branch) == 0 {
			return nil
		}
	}
	first := map[[maxBranches]term.Term]term.Term{} // by the classes that it is in
	for _, member := range members {
		var roots [maxBranches]term.Term
		for i, branch := range branches {
			roots[i] = branch.find(member)
		}
		if other, found := first[roots]; !found {
			first[roots] = member
		} else if other != member {
			lemmas = append(lemmas, d.store.Same(other, member))
		}
	}
	return lemmas
}

// classes is a small union-find structure. A root has no entry.
type classes map[term.Term]term.Term

func (c classes) find(t term.Term) term.Term {
	for c[t] != term.None {
		t = c[t]
	}
	return t
}

func (c classes) join(a, b term.Term) {
	if a, b = c.find(a), c.find(b); a != b {
		c[a] = b
	}
}
