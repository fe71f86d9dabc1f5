package memory

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// An event is what one instruction does to cells.
type event struct {
	instr                  ssa.Instruction
	action                 Action
	reads, changes, writes cellSet
	readsLast              bool
}

// A knowledge is what may hold on some way to a point.
type knowledge struct {
	// observed has the cells whose content has been read or written since it was last
	// forgotten. The others hold a value that nothing is known of, so forgetting is needless.
	observed cellSet
	// original has the cells that still hold what they held on entry.
	original cellSet
}

func (k knowledge) after(e *event) knowledge {
	if e.readsLast {
		return knowledge{k.observed.minus(e.changes).union(e.reads), k.original.minus(e.changes)}
	}
	return knowledge{k.observed.union(e.reads).minus(e.changes).union(e.writes), k.original.minus(e.changes).minus(e.writes)}
}

// flow fills in the plan's actions and ports.
func (n *planner) flow(plan *Plan, portable cellSet) {
	if len(n.cells) == 0 {
		return
	}
	events := n.events()
	starts := n.propagate(events, knowledge{portable, portable})
	var inputs, changed, returned, kept cellSet
	for i, block := range n.f.Blocks {
		k := starts[i]
		for _, e := range events[i] {
			plan.Actions[e.instr] = e.complete(k)
			inputs = inputs.union(k.original.intersect(e.reads))
			changed = changed.union(e.changes).union(e.writes)
			k = k.after(e)
		}
		if _, ok := block.Instrs[len(block.Instrs)-1].(*ssa.Return); ok {
			returned, kept = returned.union(k.observed), kept.union(k.original)
		}
	}
	outputs := portable.intersect(changed).intersect(returned)
	if n.Recovers(n.f) {
		outputs = cellSet{}
	}
	footprint := n.footprints[n.f]
	footprint.Inputs, plan.Inputs = n.ports(inputs.union(outputs.intersect(kept)))
	footprint.Outputs, plan.Outputs = n.ports(outputs)
}

func (e *event) complete(before knowledge) *Action {
	observed := before.observed.union(e.reads)
	if e.readsLast {
		observed, before.observed = before.observed, before.observed.minus(e.changes)
	}
	e.action.Fresh = slices.Collect(e.reads.minus(before.observed).all())
	e.action.Forgets = slices.Collect(observed.intersect(e.changes).minus(e.writes).all())
	return &e.action
}

// propagate returns what holds at the start of each block.
func (n *planner) propagate(events [][]*event, entry knowledge) []knowledge {
	starts := make([]knowledge, len(n.f.Blocks))
	starts[0] = entry
	order := n.f.DomPreorder()
	for changed := true; changed; {
		changed = false
		for _, block := range order {
			k := starts[block.Index]
			for _, e := range events[block.Index] {
				k = k.after(e)
			}
			for _, succ := range block.Succs {
				old := starts[succ.Index]
				starts[succ.Index] = knowledge{old.observed.union(k.observed), old.original.union(k.original)}
				changed = changed || starts[succ.Index] != old
			}
		}
	}
	return starts
}

// A damage is the cells that a write may change: by hitting them, or what their paths read.
type damage struct{ hit, misled cellSet }

// events lists for each block the instructions that touch cells.
func (n *planner) events() [][]*event {
	damages := map[place]damage{}
	rooted := map[ssa.Value]cellSet{}
	watchers := map[ssa.Value][]watcher{} // by the owner of the place
	for i, s := range n.cells {
		for j, at := range append([]place{s.place()}, s.address.reads...) {
			watchers[n.owner(at)] = append(watchers[n.owner(at)], watcher{at, i, j == 0})
		}
		for _, root := range s.address.roots {
			rooted[root] = rooted[root].union(setOf([]int{i}))
		}
	}
	events := make([][]*event, len(n.f.Blocks))
	for instr := range Instructions(n.f) {
		var total damage
		for _, at := range n.written[instr] {
			concerned := watchers[n.owner(at)]
			if len(concerned) == 0 {
				continue
			}
			d, ok := damages[at]
			if !ok {
				d = n.damageOf(at, concerned)
				damages[at] = d
			}
			total = damage{total.hit.union(d.hit), total.misled.union(d.misled)}
		}
		var renewed cellSet
		if v, ok := instr.(ssa.Value); ok {
			renewed = rooted[v]
		}
		if n.accesses[instr] != nil || total != (damage{}) || renewed != (cellSet{}) {
			events[instr.Block().Index] = append(events[instr.Block().Index], n.eventOf(instr, total, renewed))
		}
	}
	return events
}

// A watcher is a place that a cell depends on: its own, or one that its path reads.
type watcher struct {
	place
	cell int
	own  bool
}

// owner returns the private variable that holds a place, or nil. Places with different owners never overlap.
func (n *planner) owner(at place) ssa.Value {
	if n.isPrivate(at.root) {
		return at.root
	}
	return nil
}

func (n *planner) damageOf(written place, watchers []watcher) (d damage) {
	for _, w := range watchers {
		switch {
		case !n.overlap(written, w.place):
		case w.own:
			d.hit.add(w.cell)
		default:
			d.misled.add(w.cell)
		}
	}
	return d
}

// eventOf is given the cells that instr may write, and those whose paths start from its result.
func (n *planner) eventOf(instr ssa.Instruction, d damage, renewed cellSet) *event {
	e := &event{instr: instr}
	if a := n.accesses[instr]; a != nil {
		e.action.Reads, e.action.Writes = cellsOf(a.reads), cellsOf(a.writes)
		if a.target != nil {
			d.hit = d.hit.minus(n.besides(a.target, d.hit))
			for i, cell := range e.action.Writes {
				if cell != Untracked && d.misled.has(cell) {
					e.action.Writes[i] = Untracked // the store may change where its own path leads
				}
			}
		}
	}
	switch instr := instr.(type) {
	case *ssa.Alloc, *ssa.MakeSlice:
		e.action.Writes = n.within(instr.(ssa.Value), renewed)
	case *ssa.Call:
		e.readsLast = n.Call(instr.Common()).Callback
	}
	e.reads, e.writes = setOf(e.action.Reads), setOf(e.action.Writes)
	e.changes = d.hit.union(d.misled).union(renewed)
	return e
}

// besides returns those of the cells that lie in another element than target.
func (n *planner) besides(target *path, cells cellSet) (others cellSet) {
	for cell := range cells.all() {
		if disjoint(target, n.cells[cell].address) {
			others.add(cell)
		}
	}
	return others
}

// within returns those of the cells that lie in the memory which root allocates.
func (n *planner) within(root ssa.Value, cells cellSet) (inside []int) {
	for cell := range cells.all() {
		if s := n.cells[cell]; s.address.base().value == root && s.class != shape.MapLength {
			inside = append(inside, cell)
		}
	}
	return inside
}

func cellsOf(slots []*slot) []int {
	cells := make([]int, len(slots))
	for i, s := range slots {
		cells[i] = Untracked
		if s != nil {
			cells[i] = s.cell
		}
	}
	return cells
}
