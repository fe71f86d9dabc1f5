package memory

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// A Plan says how one function keeps memory in cells.
type Plan struct {
	Cells []Cell
	// Inputs and Outputs are the cells of the footprint's ports.
	Inputs, Outputs []int
	// Actions has the instructions that touch cells.
	Actions map[ssa.Instruction]*Action
	// Steady has the steps of loops over maps whose length does not change meanwhile.
	Steady map[*ssa.Next]bool
}

// A Cell is an integer in memory.
type Cell struct {
	Type cfg.Type
	Part shape.Part
	// Name is the Go expression for it, or empty.
	Name string
	// Roots are the values that the expression starts from.
	Roots []ssa.Value
}

// Names gives the source's names for what paths start from, or nothing.
type Names interface {
	// Of returns the variable that always holds a value, or &x for the address of x.
	Of(ssa.Value) string
	OfGlobal(symbol string) string
}

// Untracked stands for an integer in memory that has no cell.
const Untracked = -1

// An Action is what an instruction does to cells, in the order of the fields. Only a
// callback reads after it forgets.
type Action struct {
	// Fresh are those of Reads of which nothing is known yet.
	Fresh []int
	// Reads has a cell for each leaf that is loaded, or for each input of the callee.
	Reads []int
	// Forgets are the cells that may change.
	Forgets []int
	// Writes has a cell for each leaf that is stored, or for each output of the callee.
	// For an allocation it has the cells that become zero.
	Writes []int
}

// A slot is an integer in memory that the function mentions.
type slot struct {
	slotKey
	typ           cfg.Type
	class         shape.Class
	reads, writes int
	repeats       bool // it is read in a block that may run again
	cell          int
}

type slotKey struct {
	address *path
	part    shape.Part
}

func (s *slot) place() place { return s.address.at.within("", s.class) }

// An access is an instruction with the slots that it reads and writes, any of which may be nil.
type access struct {
	reads, writes []*slot
	// target is the address of a store.
	target *path
}

type planner struct {
	*pathFinder
	names    Names
	modelled func(address ssa.Value) bool
	slots    map[slotKey]*slot
	order    []*slot
	cells    []*slot
	accesses map[ssa.Instruction]*access
}

// Plan plans f and adds ports to its footprint. A callee that is planned later passes no cells.
// Addresses that are modelled in some other way get no cells.
func (p *Package) Plan(f *ssa.Function, names Names, modelled func(address ssa.Value) bool) *Plan {
	n := &planner{
		pathFinder: p.newPathFinder(f), names: names, modelled: modelled,
		slots: map[slotKey]*slot{}, accesses: map[ssa.Instruction]*access{},
	}
	plan := &Plan{Actions: map[ssa.Instruction]*Action{}, Steady: map[*ssa.Next]bool{}}
	for instr := range Instructions(f) {
		for _, v := range n.addresses(instr) {
			n.noteUse(v, instr, 0)
		}
		if next, ok := instr.(*ssa.Next); ok && !next.IsString {
			plan.Steady[next] = !n.changes(&loadLife{places: []place{mapLengths()}}, next.Iter.(*ssa.Range), next)
		}
	}
	cyclic := cyclicBlocks(f)
	for instr := range Instructions(f) {
		if a := n.accessOf(instr); a != nil {
			n.accesses[instr] = a
			a.count(cyclic[instr.Block().Index])
		}
	}
	n.flow(plan, n.chooseCells(plan))
	return plan
}

func (a *access) count(repeats bool) {
	for _, s := range a.reads {
		if s != nil {
			s.reads++
			s.repeats = s.repeats || repeats
		}
	}
	for _, s := range a.writes {
		if s != nil {
			s.writes++
		}
	}
}

// addresses returns the values whose paths accessOf will ask for.
func (n *planner) addresses(instr ssa.Instruction) (values []ssa.Value) {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if instr.Op == token.MUL {
			return []ssa.Value{instr.X}
		}
	case *ssa.Store:
		return []ssa.Value{instr.Addr}
	case *ssa.Index:
		return []ssa.Value{instr.X, instr.Index}
	case *ssa.Range:
		return []ssa.Value{instr.X}
	case *ssa.Call:
		if Builtin(instr.Common()) == "len" && isMap(instr.Call.Args[0]) {
			return instr.Call.Args
		}
		call := n.Call(instr.Common())
		for _, port := range slices.Concat(call.Footprint.Inputs, call.Footprint.Outputs) {
			if v, _ := n.portStart(call, port); v != nil && !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
	}
	return values
}

func isMap(v ssa.Value) bool {
	_, ok := shape.Core(v.Type()).(*types.Map)
	return ok
}

func (n *planner) accessOf(instr ssa.Instruction) *access {
	switch instr := instr.(type) {
	case *ssa.UnOp:
		if instr.Op == token.MUL && n.Assigned(instr.X) == nil && !n.unordered[instr] && !n.modelled(instr.X) {
			return &access{reads: n.leafSlots(n.pathOf(instr.X, 0), instr.Type(), instr)}
		}
	case *ssa.Store:
		if !n.modelled(instr.Addr) {
			target := n.pathOf(instr.Addr, 0)
			return &access{writes: n.leafSlots(target, instr.Val.Type(), nil), target: target}
		}
	case *ssa.Index:
		if _, constant := instr.X.(*ssa.Const); !constant && shape.Is(instr.X.Type(), types.IsString) {
			address := n.element(n.pathOf(instr.X, 0), n.pathOf(instr.Index, 0))
			return &access{reads: []*slot{n.slot(address, shape.Scalar, cfg.Unsigned(8), shape.Character)}}
		}
	case *ssa.Range:
		return n.mapLength(instr.X)
	case *ssa.Call:
		if Builtin(instr.Common()) == "len" {
			return n.mapLength(instr.Call.Args[0])
		}
		return n.callAccess(instr)
	}
	return nil
}

func (n *planner) mapLength(v ssa.Value) *access {
	if !isMap(v) {
		return nil
	}
	return &access{reads: []*slot{n.slot(n.pathOf(v, 0), shape.Length, n.layout.Count(), shape.MapLength)}}
}

// leafSlots returns the slots of a value at an address. If it is loaded, those that nothing looks at are nil.
func (n *planner) leafSlots(address *path, t types.Type, loaded ssa.Value) []*slot {
	leaves := n.layout.Leaves(t)
	slots := make([]*slot, len(leaves))
	for i, leaf := range leaves {
		if loaded == nil || len(leaf.Path) > 0 || matters(loaded, leaf.Part) {
			slots[i] = n.slot(n.follow(address, leaf.Path), leaf.Part, leaf.Type, leaf.Class)
		}
	}
	return slots
}

// matters reports whether a check or a branch is likely to depend on a part of v.
func matters(v ssa.Value, part shape.Part) bool {
	if part == shape.Scalar || part == shape.Length {
		return true
	}
	for user := range Users(v) {
		switch user := user.(type) {
		case *ssa.BinOp, *lift.Phi, *ssa.Return, *ssa.Slice:
			return true
		case *ssa.Call:
			if Builtin(user.Common()) == "cap" {
				return true
			}
		}
	}
	return false
}

func (n *planner) callAccess(site *ssa.Call) *access {
	call := n.Call(site.Common())
	if len(call.Footprint.Inputs)+len(call.Footprint.Outputs) == 0 {
		return nil
	}
	a := &access{}
	for _, port := range call.Footprint.Inputs {
		a.reads = append(a.reads, n.portSlot(site, port, call.Callback))
	}
	for _, port := range call.Footprint.Outputs {
		if !call.Callback {
			a.writes = append(a.writes, n.portSlot(site, port, true))
		}
	}
	return a
}

// portStart returns the caller's value that a port starts from, and the path from there.
func (n *planner) portStart(call *Call, port Port) (ssa.Value, []shape.Field) {
	if port.Operand == 0 {
		return nil, port.Path
	}
	v := call.Operands[port.Operand-1]
	if pointer := n.Assigned(v); pointer != nil && len(port.Path) > 0 && port.Path[0] == (shape.Field{}) {
		return pointer, port.Path[1:]
	}
	return v, port.Path
}

// portSlot returns the caller's slot for a port of the callee, before the call or after its writes.
func (n *planner) portSlot(site *ssa.Call, port Port, after bool) *slot {
	v, steps := n.portStart(n.Call(site.Common()), port)
	start := n.pathOf(v, 0)
	if port.Global != "" {
		start = n.global(port.Global)
	}
	// The call may change what the argument's path leads to.
	if start == nil || after && n.mayWrite(site, start.reads) {
		return nil
	}
	return n.slot(n.follow(start, steps), port.Part, port.Type, port.Class)
}

// slot keeps the most exact of the descriptions that a generic callee and its caller give.
func (n *planner) slot(address *path, part shape.Part, typ cfg.Type, class shape.Class) *slot {
	key := slotKey{address, part}
	s := n.slots[key]
	if s == nil {
		s = &slot{slotKey: key, typ: typ, class: class, cell: Untracked}
		n.slots[key] = s
		n.order = append(n.order, s)
	}
	if s.typ.Includes(typ) {
		s.typ = typ
	}
	if s.class == shape.Any {
		s.class = class
	}
	return s
}

// cyclicBlocks marks the blocks that lie in a loop, and perhaps some more: those that
// are still left when blocks without predecessors or successors are taken away.
func cyclicBlocks(f *ssa.Function) []bool {
	cyclic := make([]bool, len(f.Blocks))
	in, out := make([]int, len(f.Blocks)), make([]int, len(f.Blocks))
	for i, b := range f.Blocks {
		cyclic[i], in[i], out[i] = true, len(b.Preds), len(b.Succs)
	}
	for queue := slices.Clone(f.Blocks); len(queue) > 0; queue = queue[1:] {
		b := queue[0]
		if !cyclic[b.Index] || in[b.Index] > 0 && out[b.Index] > 0 {
			continue
		}
		cyclic[b.Index] = false
		for _, succ := range b.Succs {
			in[succ.Index]--
		}
		for _, pred := range b.Preds {
			out[pred.Index]--
		}
		queue = append(append(queue, b.Succs...), b.Preds...)
	}
	return cyclic
}
