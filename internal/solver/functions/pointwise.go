package functions

import "github.com/pincer/pincer/internal/solver/term"

// instances returns what each relevant Pointwise has at each relevant index, and at the spare one.
// Those that the model does not know yet become lemmas instead.
func (t *trial) instances() (known []term.Term) {
	var arrays []term.Term
	for _, u := range t.relevant {
		if t.Kind(u) == term.Pointwise {
			arrays = append(arrays, u)
		}
	}
	if len(arrays) == 0 {
		return nil
	}
	indices := map[term.Sort][]term.Term{}
	var listed term.Map[bool]
	for _, u := range t.relevant {
		if kind := t.Kind(u); (kind == term.Read || kind == term.Write) && !listed.Get(t.Arg(u, 1)) {
			index := t.Arg(u, 1)
			listed.Set(index, true)
			indices[t.Sort(index)] = append(indices[t.Sort(index)], index)
		}
	}
	for _, array := range arrays {
		sort, _ := t.ArrayParts(t.Sort(array))
		s := t.spareOf(sort)
		s.needed = true
		for _, index := range append(append(indices[sort], s.index), s.all...) {
			switch instance := t.instance(array, index); {
			case !t.entries.At(instance).translated || !t.asserted.Get(instance):
				t.refute(instance)
			case !t.settled(instance):
				known = append(known, instance)
			}
		}
	}
	return known
}

func (t *trial) instance(array, index term.Term) term.Term {
	elements := make([]term.Term, len(t.Args(array)))
	for i, a := range t.Args(array) {
		elements[i] = t.Read(a, index)
	}
	return t.Eq(t.Read(array, index), t.Expand(t.Function(array), elements))
}
