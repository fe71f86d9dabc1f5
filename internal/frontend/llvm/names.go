package llvm

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/memory"
)

// names holds what the source calls the values and slots of one function.
type names struct {
	debug   bool
	of      []*variable                // by ID: what an alloca holds, what an OpBind binds, or a parameter's first home
	holders map[*memory.Root]*variable // the first variable that points to each root
	slots   []cfg.Variable             // with the source's name, if there is one
	signs   []int8                     // by slot: 1 or -1 if the source's type is signed or unsigned
	scopes  *scopes
	values  map[string]bool // the names in the .ll file, once they are needed
}

// A variable is a variable of the source.
type variable struct {
	debuginfo.Variable
	out       *cfg.Variable // nil unless it is an integer
	holds     *ir.Value     // the first value assigned to it
	mutated   bool          // it is assigned another one too
	inlinedAt ir.Meta
	hidden    func(cfg.Pos) bool
	// Of a pointer that steps through an array: its distance from the start, and that array.
	distance *cfg.Variable
	from     *memory.Root
}

// irName returns the name of a value in the .ll file. Only a number keeps its sigil.
func irName(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "%" + name
	}
	return strings.TrimSuffix(name, ".addr")
}

func (n *names) ofParam(v *ir.Value) string {
	if home := n.of[v.ID]; home != nil && n.debug {
		return home.Name
	}
	return irName(v.Text)
}

type variableKey struct{ variable, inlinedAt ir.Meta }

func (f *function) findNames() {
	n := &f.names
	n.of = make([]*variable, f.NumValues)
	known := map[variableKey]*variable{}
	var all []*variable
	for v := range f.Instrs {
		if v.Op != ir.OpDeclare && v.Op != ir.OpBind {
			continue
		}
		n.debug = true
		key := variableKey{f.Global.Module.Node(v.Note).ID, f.info.Inlined(v.Debug)}
		x := known[key]
		if x == nil {
			x = f.newVariable(v.Note, key.inlinedAt)
			known[key], all = x, append(all, x)
		}
		if v.Op == ir.OpBind {
			n.of[v.ID] = x
		} else if home := v.Args[0]; (home.Op == ir.OpLocal || home.Op == ir.OpAlloca) && f.plain(v) {
			n.of[home.ID] = x
		}
	}
	n.scopes = f.findScopes(all)
	n.debug = n.debug || f.info.Describes(f.Global.Debug)
	n.holders = f.findHolders()
	f.nameSlots()
}

// plain reports whether a debug record describes the whole variable as exactly its operand.
func (f *function) plain(record *ir.Value) bool {
	return len(record.Args) == 1 && debuginfo.Plain(f.Global.Module.Node(ir.Meta(record.Int)))
}

func (f *function) newVariable(ref ir.Meta, inlinedAt ir.Meta) *variable {
	x := &variable{Variable: f.info.Variable(ref), inlinedAt: inlinedAt}
	if inlinedAt != 0 && x.Name != "" {
		x.Name = f.info.Owner(ref) + "::" + x.Name
	}
	if bits, signed, ok := x.Type.Integer(); ok && x.Name != "" && 0 < bits && bits <= ir.MaxIntWidth {
		x.out = &cfg.Variable{Name: x.Name, Type: intType(bits, signed)}
	}
	return x
}

// assignment returns the variable that v assigns to, if any, and the value, if it is known.
func (f *function) assignment(v *ir.Value) (*variable, *ir.Value) {
	switch {
	case v.Op == ir.OpAssign:
		return f.names.of[v.Args[1].ID], v.Args[0]
	case v.Op == ir.OpBind && f.plain(v) && (v.Args[0].Block == nil || v.Args[0].Block.Index < f.Reachable):
		return f.names.of[v.ID], v.Args[0]
	case v.Op == ir.OpBind:
		return f.names.of[v.ID], nil
	}
	return nil, nil
}

// findHolders returns, for each root, the first variable that points to it.
func (f *function) findHolders() map[*memory.Root]*variable {
	holders := map[*memory.Root]*variable{}
	for v := range f.Instrs {
		x, value := f.assignment(v)
		if x == nil {
			continue
		}
		x.mutated = x.mutated || value == nil || x.holds != nil && x.holds != value
		if x.holds != nil || value == nil {
			continue
		}
		if x.holds = value; value.Op == ir.OpParam && f.names.of[value.ID] == nil {
			f.names.of[value.ID] = x
		}
		if value.Type.Kind == ir.Pointer {
			if p := f.Pointer(value); p.Offset == 0 && p.Stride == 0 && holders[p.Root] == nil {
				holders[p.Root] = x
			}
		}
	}
	return holders
}

func (f *function) nameSlots() {
	n := &f.names
	n.slots, n.signs = make([]cfg.Variable, len(f.Slots)), make([]int8, len(f.Slots))
	for i, slot := range f.Slots {
		owner, name, signed := f.owner(slot.Root), "", false
		if slot.Root.Kind == memory.Global || slot.Root.Kind == memory.Stack && n.of[slot.Root.Def.ID] != nil {
			name, signed = owner.Member(slot.Low, slot.Bits)
		} else {
			name, signed = owner.Behind(slot.Low, slot.Bits)
		}
		if name != "" {
			n.slots[i], n.signs[i] = cfg.Variable{Name: name, Hidden: owner.hidden}, vote(signed)
		} else if r := slot.Root; !n.debug && r.Kind == memory.Global && slot.Low == 0 && r.Global.Type.Kind == ir.Int {
			n.slots[i].Name = "@" + r.Global.Name
			if !f.hasValueNamed(r.Global.Name) {
				n.slots[i].Name = r.Global.Name
			}
		} else if !n.debug && r.Kind == memory.Stack && slot.Low == 0 && r.Def.Elem.Kind == ir.Int {
			n.slots[i].Name = irName(r.Def.Text)
		}
	}
}

// hasValueNamed reports whether a parameter or an instruction has the given name in the .ll file.
func (f *function) hasValueNamed(name string) bool {
	if f.names.values == nil {
		f.names.values = map[string]bool{}
		for _, v := range slices.AppendSeq(slices.Clone(f.Params), f.Instrs) {
			f.names.values[strings.TrimSuffix(v.Text, ".addr")] = true
		}
	}
	return f.names.values[name]
}

// owner returns the variable that a root is or that always points to it. It has no name if there is none.
func (f *function) owner(r *memory.Root) *variable {
	switch holder := f.names.holders[r]; {
	case r.Kind == memory.Global:
		return &variable{Variable: f.global(r.Global)}
	case r.Kind == memory.Stack && f.names.of[r.Def.ID] != nil:
		return f.names.of[r.Def.ID]
	case holder != nil && !holder.mutated:
		return holder
	}
	return &variable{}
}

// bind tells the graph what the variable that v assigns to now holds.
func (l *lowerer) bind(v *ir.Value) {
	x, value := l.assignment(v)
	if x == nil {
		return
	}
	if value != nil && value.Block != nil && !value.Block.Dominates(l.block) {
		value = nil // debug records need not obey the rules of SSA form
	}
	if x.out == nil {
		l.bindPointer(x, value)
		return
	}
	if v.Op == ir.OpBind {
		x.out.LastLine = math.MaxInt32 // after optimization, reads leave no trace
	}
	held := cfg.None
	if value != nil && value.Type.Kind == ir.Int && (value.Type.Bits >= int(x.out.Type.Width) || value.Type.Bits == 1) {
		if value.Op == ir.OpInt {
			held = l.as(value, x.out.Type.Signed)
		} else if !value.IsConstant() {
			held = l.values[value.ID]
		}
	}
	if v.Op == ir.OpAssign && l.info.Position(v.Debug).IsValid() { // that of a phi has no position
		l.b.Assign(x.out, held)
		return
	}
	l.b.Bind(x.out, held)
}

// bindPointer names the distance of a pointer variable from the start of an array, as in "(p - a)".
func (l *lowerer) bindPointer(x *variable, value *ir.Value) {
	held := cfg.None
	if value != nil && value.Type.Kind == ir.Pointer && !value.IsConstant() {
		p := l.Pointer(value)
		if p.Root != nil && p.Offset == 0 && p.Stride > 0 && p.Stride == x.Type.Target().Size() {
			if array := l.owner(p.Root); x.distance == nil && x.Name != "" && array.isArray(p) {
				x.from = p.Root
				x.distance = &cfg.Variable{
					Name: "(" + x.Name + " - " + array.Name + ")", Type: cfg.Signed(value.Type.Bits), LastLine: l.pos.Line,
					Hidden: eitherHidden(x.hidden, array.hidden),
				}
			}
			if p.Root == x.from {
				held = l.values[value.ID]
			}
		}
	}
	if x.distance != nil {
		l.b.Bind(x.distance, held)
	}
}

// isArray reports whether the source treats x, the owner of p's root, as the array that p steps through.
func (x *variable) isArray(p memory.Pointer) bool {
	kind := p.Root.Kind
	return x.Name != "" && x.Type.Target().Size() == p.Stride && (kind == memory.Global || kind == memory.Stack || kind == memory.Param)
}

// nameLocal names a promoted stack slot, by its name in the .ll file if the source's is not known.
func (l *lowerer) nameLocal(v *ir.Value) {
	if !l.names.debug {
		out := &cfg.Variable{Name: irName(v.Text), Type: intType(v.Type.Bits, l.signs.signed(v, true))}
		l.names.of[v.ID] = &variable{out: out}
	}
	if x := l.names.of[v.ID]; x != nil && x.out != nil && l.signs.used[v.ID] {
		l.b.Bind(x.out, l.values[v.ID])
	}
}

// nameValue gives a value its name in the .ll file, if the source's names are not known.
func (l *lowerer) nameValue(v *ir.Value) {
	if x := l.values[v.ID]; !l.names.debug && v.Type.Kind == ir.Int && v.Text != "" && x != cfg.None && v.Op != ir.OpLocal &&
		(v.Op == ir.OpPhi || l.signs.travels[v.ID]) {
		t := intType(v.Type.Bits, l.b.Type(x).Signed)
		l.b.Bind(&cfg.Variable{Name: irName(v.Text), Type: t, LastLine: math.MaxInt32}, x)
	}
}

// position returns where v is in the source, or else where the code before it is.
func (f *function) position(v *ir.Value, before cfg.Pos) cfg.Pos {
	if f.Global.Debug == 0 {
		return cfg.Pos{File: f.Global.Module.Name, Line: v.Line, Column: v.Column}
	}
	if pos := f.info.Position(v.Debug); pos.IsValid() && pos.File != "" {
		return pos
	}
	return before
}
