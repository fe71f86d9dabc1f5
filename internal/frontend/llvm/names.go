package llvm

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// names holds what the source calls the values of one function.
type names struct {
	debug bool
	// of holds, by ID, the variable that a debug record speaks of, that lives at an address, or that a parameter is.
	of     []*variable
	scopes *scopes
	types  *debuginfo.Types
}

// A variable is a variable of the source.
type variable struct {
	debuginfo.Variable
	inlinedAt ir.Meta
	inMemory  bool // it is bound to its address, and not to its value
	isPart    bool // of a struct that is passed in registers, or that has been split
	// shown is the name in reports. Of a part that has been split off, whole is the variable.
	shown  string
	whole  *variable
	hidden func(cfg.Pos) bool
	out    *cfg.Variable // nil if no fact can speak of it
}

// irName returns the name of a value in the .ll file. Only a number keeps its sigil.
func irName(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "%" + name
	}
	return strings.TrimSuffix(name, ".addr")
}

func (n *names) ofParam(v *ir.Value) string {
	switch {
	case !n.debug:
		return irName(v.Text)
	case n.of[v.ID] == nil:
		return ""
	}
	return n.of[v.ID].shown
}

type variableKey struct {
	variable, inlinedAt ir.Meta
	part                *ir.Value
}

func (f *function) findNames() {
	n := &f.names
	n.of, n.types = make([]*variable, f.NumValues), debuginfo.NewTypes(f.Func, f.program.infos)
	known := map[variableKey]*variable{}
	var all, parts []*variable
	for v := range f.Instrs {
		if !isRecord(v) {
			continue
		}
		key := variableKey{variable: f.Global.Module.Node(v.Note).ID, inlinedAt: f.info.Inlined(v.Debug)}
		if known[key] == nil {
			known[key] = f.newVariable(v, key.inlinedAt)
			all = append(all, known[key])
		}
		if whole := known[key]; v.Op == ir.OpDeclare && len(v.Args) == 2 {
			key.part = v.Args[0]
			known[key] = f.newPart(whole, v.Args[0], v.Args[1].Int)
			parts = append(parts, known[key])
		}
		if n.of[v.ID] = known[key]; f.plain(v) && !v.Args[0].IsConstant() && n.of[v.Args[0].ID] == nil &&
			(v.Op == ir.OpDeclare || v.Args[0].Op == ir.OpParam) {
			n.of[v.Args[0].ID] = known[key]
		}
	}
	n.debug, n.scopes = len(all) > 0 || f.info.Describes(f.Global.Debug), f.findScopes(all)
	for _, x := range parts {
		x.hidden = x.whole.hidden
	}
	for _, x := range slices.Concat(all, parts) {
		// rustc reads a variable's value, and not its slot.
		if x.out = x.lowered(); x.out != nil && f.program.restated[f.Func].Name != "" {
			x.out.LastLine = math.MaxInt32
		}
	}
	for _, v := range f.Blocks[0].Instrs {
		if v.Op == ir.OpStore && v.Args[0].Op == ir.OpParam && n.of[v.Args[0].ID] == nil {
			n.nameParam(v.Args[0], v.Args[1])
		}
	}
	for _, v := range f.Blocks[0].Instrs {
		// A bool is widened before it is stored.
		if v.Op == ir.OpStore && v.Args[0].Op == ir.OpZExt && v.Args[0].Args[0].Op == ir.OpParam && v.Args[1].Op == ir.OpAlloca &&
			v.Args[0].Args[0].Type.Bits == 1 && n.of[v.Args[0].Args[0].ID] == nil {
			n.of[v.Args[0].Args[0].ID] = n.of[v.Args[1].ID]
		}
	}
	if !n.debug {
		for _, v := range slices.AppendSeq(slices.Clone(f.Params), f.Instrs) {
			n.scopes.declared[strings.TrimSuffix(v.Text, ".addr")] = []declaration{}
		}
	}
}

// nameParam names a parameter after the variable, or the member of one, that it is stored in.
func (n *names) nameParam(param, address *ir.Value) {
	offset, constant := int64(0), true
	for ; constant && (address.Op == ir.OpGEP || address.Op == ir.OpBitCast); address = address.Args[0] {
		if address.Op == ir.OpGEP {
			step, known := ir.ConstantOffset(address)
			offset, constant = offset+step, known
		}
	}
	if !constant || address.Op != ir.OpAlloca || n.of[address.ID] == nil {
		return
	}
	home := n.of[address.ID]
	if name, t := home.Type.Member(home.Name, offset, param.Type.StoreSize()); name != "" {
		n.of[param.ID] = &variable{Variable: debuginfo.Variable{Name: name, Type: t}, isPart: home.isPart || name != home.Name}
		n.of[param.ID].shown = home.Type.Spell(home.shown+name[len(home.Name):], offset)
	}
}

// plain reports whether a debug record describes the whole variable as exactly its operand.
func (f *function) plain(record *ir.Value) bool {
	return (len(record.Args) == 1 || len(record.Args) == 2 && record.Op == ir.OpDeclare) && debuginfo.Plain(f.Global.Module.Node(ir.Meta(record.Int)))
}

func (f *function) newVariable(record *ir.Value, inlinedAt ir.Meta) *variable {
	x := &variable{Variable: f.info.Variable(record.Note), inlinedAt: inlinedAt}
	x.inMemory = record.Op == ir.OpDeclare && f.locals.at(record.Args[0]) == nil
	if inlinedAt != 0 && x.Name != "" {
		x.Name = f.info.Owner(record.Note) + "::" + x.Name
	}
	x.shown = x.Name
	return x
}

// newPart returns the variable for a slot that holds what lies at an offset in another.
func (f *function) newPart(whole *variable, slot *ir.Value, offset int64) *variable {
	x := &variable{inMemory: f.locals.at(slot) == nil, isPart: true, whole: whole}
	x.Name, x.Type = whole.Type.Member(whole.Name, offset, slot.Elem.Size)
	x.shown = whole.Type.Spell(x.Name, offset)
	return x
}

func (x *variable) lowered() *cfg.Variable {
	out := &cfg.Variable{Name: x.shown, Type: cfg.Pointer(), Hidden: x.hidden}
	switch bits, signed, integer := x.Type.Integer(); {
	case x.shown == "":
		return nil
	case x.inMemory:
		if out.Members = members(x.Type); !x.Type.IsPointer() {
			out.Unit = x.Type.Target().Size()
		}
	case x.Type.IsPointer():
		out.Members, out.Unit = behind(x.Type), x.Type.Target().Size()
	case integer && 0 < bits && bits <= ir.MaxIntWidth:
		out.Type = intType(bits, signed)
	default:
		return nil
	}
	return out
}

// holds reports whether a value of type t is all of the variable, which may be nil.
func (x *variable) holds(t *ir.Type) bool {
	if x == nil || x.out == nil || x.inMemory {
		return false
	}
	if x.out.Type.Pointer {
		return t.Kind == ir.Pointer
	}
	return t.Kind == ir.Int && (t.Bits >= int(x.out.Type.Width) || t.Bits == 1)
}

// members names the parts of a variable of type t.
func members(t *debuginfo.Type) cfg.Members {
	return func(base string, offset, size int64) cfg.Member {
		name, member := t.Member(base, offset, size)
		return newMember(t.Spell(name, offset), member)
	}
}

// behind names the parts of what a pointer of type t points to.
func behind(t *debuginfo.Type) cfg.Members {
	return func(base string, offset, size int64) cfg.Member {
		name, member := t.Behind(base, offset, size)
		return newMember(t.SpellBehind(name, offset), member)
	}
}

func newMember(name string, t *debuginfo.Type) cfg.Member {
	if bits, signed, ok := t.Integer(); ok {
		return cfg.Member{Name: name, Type: intType(bits, signed)}
	}
	if name == "" {
		return cfg.Member{}
	}
	return cfg.Member{Name: name, Type: cfg.Pointer(), Behind: behind(t), Unit: max(1, t.Target().Size())}
}

// unnamedInteger names an integer of which there is no debug information.
func unnamedInteger(t *ir.Type) cfg.Members {
	bits, bytes := t.Bits, t.StoreSize()
	return func(base string, offset, size int64) cfg.Member {
		if offset != 0 || size != bytes {
			return cfg.Member{}
		}
		return cfg.Member{Name: base, Type: intType(bits, true)}
	}
}

// variableOf returns the variable that a local's cell holds, or nil.
func (l *frame) variableOf(alloca *ir.Value, t *ir.Type) *cfg.Variable {
	if !l.names.debug && t.Kind == ir.Int {
		return &cfg.Variable{Name: irName(alloca.Text), Type: intType(t.Bits, l.signs.signed(alloca, true))}
	}
	if x := l.names.of[alloca.ID]; x.holds(t) {
		return x.out
	}
	return nil
}

// bind tells the graph what the variable of a debug record now holds, or where it lives.
func (l *frame) bind(v *ir.Value) {
	x := l.names.of[v.ID]
	if x.out == nil || v.Op == ir.OpDeclare && !x.inMemory {
		return
	}
	if v.Op == ir.OpBind {
		x.out.LastLine = math.MaxInt32 // after optimization, reads leave no trace
	}
	held := cfg.None
	if l.plain(v) && l.isAvailable(v.Args[0]) {
		switch value := v.Args[0]; {
		case v.Op == ir.OpDeclare && value.Type.Kind == ir.Pointer, v.Op == ir.OpBind && x.holds(value.Type) && !value.IsConstant():
			if !value.IsConstant() {
				held = l.values[value.ID]
			}
		case value.Op == ir.OpInt && x.holds(value.Type):
			held = l.as(value, x.out.Type.Signed)
		}
	}
	l.b.Bind(x.out, held)
}

// isAvailable reports whether v has been computed here. Debug records need not obey the rules of SSA form.
func (l *frame) isAvailable(v *ir.Value) bool {
	return v.Block == nil || v.Block.Index < l.Reachable && v.Block.Dominates(l.block)
}

// mention notes that the source reads the variable, if any, that an address lies in.
func (l *frame) mention(address *ir.Value) {
	if origin := address.Origin(); !origin.IsConstant() && l.names.of[origin.ID] != nil && l.names.of[origin.ID].out != nil {
		l.b.Mention(l.names.of[origin.ID].out)
	}
}

// nameValue gives a value its name in the .ll file, if the source's names are not known.
func (l *frame) nameValue(v *ir.Value) {
	switch x := l.values[v.ID]; {
	case l.names.debug || v.Text == "" || x == cfg.None:
	case v.Op == ir.OpAlloca && v.Elem.Kind == ir.Int && len(v.Args) == 0:
		l.b.Bind(&cfg.Variable{Name: irName(v.Text), Type: cfg.Pointer(), Members: unnamedInteger(v.Elem), LastLine: math.MaxInt32}, x)
	case v.Type.Kind == ir.Int && (v.Op == ir.OpPhi || l.signs.travels[v.ID]):
		l.b.Bind(&cfg.Variable{Name: irName(v.Text), Type: intType(v.Type.Bits, l.b.Type(x).Signed), LastLine: math.MaxInt32}, x)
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
