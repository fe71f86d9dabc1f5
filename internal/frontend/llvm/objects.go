package llvm

import (
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/solver/num"
)

// objects makes the program's globals, and says which of them code can reach that no instruction shows.
type objects struct {
	*program
	of         map[*ir.Global]*cfg.Object
	globals    map[*cfg.Object]*ir.Global
	inAssembly map[string]bool
	exposed    []*cfg.Object
	isExposed  map[*cfg.Object]bool
	own        map[string]*cfg.Object // the C library's
}

func newObjects(p *program) *objects {
	return &objects{
		program: p, of: map[*ir.Global]*cfg.Object{}, globals: map[*cfg.Object]*ir.Global{}, isExposed: map[*cfg.Object]bool{},
		inAssembly: ir.AssemblyNames(p.modules), own: map[string]*cfg.Object{},
	}
}

func (o *objects) all(yield func(*ir.Global) bool) {
	for _, m := range o.modules {
		for _, g := range m.Globals {
			if !yield(g) {
				return
			}
		}
	}
}

func (o *objects) declare() {
	for g := range o.all {
		if g.Definition == g && g.Func == nil && !g.Alias && !strings.HasPrefix(g.Name, "llvm.") {
			o.of[g] = o.variable(g)
		}
	}
	for g := range o.all {
		object := o.of[g]
		if g.Init != nil && g.Func == nil {
			o.initialize(g, object)
		}
		// The library writes the variables that it defines itself.
		outside := g.Func == nil && !g.Definition.Defined() && !library.IsStream(g.Name)
		if g.Foreign || outside || o.inAssembly[g.Name] || library.IsHook(g) || g.Func != nil && g.RunsAtStartup() {
			o.expose(g.Address())
		}
	}
}

func (o *objects) variable(g *ir.Global) *cfg.Object {
	if g.Name == "errno" && !g.Defined() {
		return o.errno()
	}
	object := &cfg.Object{Name: g.Name, Size: -1, ReadOnly: g.Constant, Mergeable: g.Constant, Public: g.Linkage != ir.Internal}
	// A declaration's type may be incomplete, unless it gives the length of an array.
	if g.Type.Size > 0 && (g.Init != nil || g.Type.Kind == ir.Array) {
		object.Size = g.Type.Size
	}
	if v := o.infos[g.Module].Variable(g.Debug); v.Name != "" {
		object.Name, object.Pos, object.Members = v.Name, o.infos[g.Module].Declaration(v), members(v.Type)
	} else if g.Type.Kind == ir.Int {
		object.Members = unnamedInteger(g.Type)
	}
	o.globals[object], o.out.Objects = g, append(o.out.Objects, object)
	return object
}

// initialize gives an object, which may be nil, the content that g defines, if that is the one that counts.
func (o *objects) initialize(g *ir.Global, object *cfg.Object) {
	switch {
	case g.Alias && g.Linkage != ir.Interposable:
		if g.Linkage != ir.Internal && o.entry == nil {
			o.expose(g.Init)
		}
	case object == nil && g.Definition != g && !strings.HasPrefix(g.Name, "llvm."):
	case object == nil, g.Foreign, g.Linkage == ir.Interposable && o.entry == nil:
		o.expose(g.Init)
	default:
		object.Zeroed = true
		if o.addPieces(object, g.Init, 0); g.Section != "" {
			o.expose(g.Address()) // the linker lists a section's contents for the program
		}
	}
}

func (o *objects) addPieces(object *cfg.Object, c *ir.Value, offset int64) {
	piece := cfg.Piece{Offset: offset, Size: c.Type.StoreSize()}
	switch {
	case c.Op == ir.OpZero || piece.Size <= 0 || c.Op == ir.OpInt && c.Int == 0 && c.Text == "":
		return
	case c.Op == ir.OpAggregate && c.Type.Kind != ir.Vector:
		for i, member := range c.Args {
			_, at := c.Type.Member(int64(i))
			o.addPieces(object, member, offset+at)
		}
		return
	case c.Op == ir.OpInt && (c.Type.Bits%8 == 0 || c.Type.Bits == 1):
		piece.Number = cfg.Unsigned(c.Type.Bits).Wrap(constantOf(c))
	case c.Op == ir.OpData:
		bytes := make([]byte, piece.Size)
		piece.Unknown = !o.layout.Bytes(c, 0, bytes)
		piece.Bytes = string(bytes)
	default:
		target, at := o.place(c)
		if piece.Target, piece.Number, piece.Unknown = target, num.I(at), target == nil; piece.Unknown {
			o.expose(c)
		}
	}
	if last := len(object.Content) - 1; piece.Unknown && last >= 0 && object.Content[last].Unknown &&
		object.Content[last].Offset+object.Content[last].Size == offset {
		object.Content[last].Size += piece.Size
		return
	}
	object.Content = append(object.Content, piece)
}

// place returns the object that the constant c certainly points into and the offset, or nil.
func (o *objects) place(c *ir.Value) (*cfg.Object, int64) {
	switch {
	case c.Type.Kind != ir.Pointer:
	case c.Op == ir.OpBitCast:
		return o.place(c.Args[0])
	case c.Op == ir.OpGEP:
		object, base := o.place(c.Args[0])
		if offset, constant := ir.ConstantOffset(c); constant {
			return object, base + offset
		}
	case c.Op == ir.OpGlobal:
		if g := c.Target(); g != nil && o.isCertain(g) {
			return o.object(g), 0
		}
	}
	return nil, 0
}

// isCertain reports whether the name g means its own object, whatever is linked with the program.
func (o *objects) isCertain(g *ir.Global) bool {
	if g.Defined() {
		return !g.Alias && (g.Func == nil || g.Linkage != ir.Interposable)
	}
	// Assembly may define a name as another for any object.
	return g.Linkage != ir.Interposable && !g.Foreign && (g.Func != nil || !o.inAssembly[g.Name])
}

// object returns that of a variable or a function, or nil.
func (o *objects) object(g *ir.Global) *cfg.Object {
	if g.Func == nil || o.of[g] != nil {
		return o.of[g]
	}
	switch f := o.functions[g.Func]; {
	case f != nil:
		o.of[g] = f.out.Code()
	case o.library.CanForward(g.Func):
		f = o.add(ir.Forwarder(g.Func))
		f.out.Hidden, f.out.Visibility = true, cfg.Internal
		f.declare()
		o.of[g] = f.out.Code()
	default:
		outside := &cfg.Function{Name: g.Name}
		outside.Params, outside.Results = plainSignature(g.Type)
		o.of[g] = outside.Code()
	}
	return o.of[g]
}

// expose lets all escape that the constant c mentions.
func (o *objects) expose(c *ir.Value) {
	if !c.IsConstant() {
		return
	}
	for _, arg := range c.Args {
		o.expose(arg)
	}
	if c.Op != ir.OpGlobal {
		return
	}
	g := c.Target()
	if g == nil || g.Alias { // the target of such an alias is exposed where the alias is defined
		o.exposeTargets(c.Global.Definition)
		return
	}
	if g.Func != nil && !g.Defined() {
		return
	}
	if object := o.object(g); object != nil && !o.isExposed[object] {
		o.isExposed[object], o.exposed = true, append(o.exposed, object)
	}
}

// exposeTargets follows an alias that does not certainly name one global.
func (o *objects) exposeTargets(alias *ir.Global) {
	for depth := 0; depth < ir.MaxNesting && alias != nil && alias.Alias; depth++ {
		target := alias.Init
		for len(target.Args) > 0 {
			target = target.Args[0]
		}
		if alias = target.Global; alias != nil {
			alias = alias.Definition
		}
	}
	if alias != nil && !alias.Alias {
		o.expose(alias.Address())
	}
}

// ownedByLibrary returns an object that the C library owns.
func (o *objects) ownedByLibrary(name string, size int64) *cfg.Object {
	if o.own[name] == nil {
		o.own[name] = &cfg.Object{Name: name, Size: size, Public: true, Zeroed: o.exact != nil}
		o.out.Objects = append(o.out.Objects, o.own[name])
	}
	return o.own[name]
}

func (o *objects) errno() *cfg.Object {
	return o.ownedByLibrary("errno", int64(min(32, max(16, o.layout.PointerBits()))/8))
}

// characterTable returns where glibc keeps its pointer into a table with an entry for each character from -128 to 255.
func (o *objects) characterTable(name string, entry int64) *cfg.Object {
	size := int64(o.layout.PointerBits() / 8)
	holder := o.ownedByLibrary(name, size)
	if holder.Content == nil {
		table := o.ownedByLibrary(name+" table", (128+256)*entry)
		if table.ReadOnly, holder.ReadOnly = true, true; o.exact != nil {
			table.Content = characterEntries(name, entry, o.layout.BigEndian)
		}
		holder.Content = []cfg.Piece{{Size: size, Target: table, Number: num.I(128 * entry)}}
	}
	return holder
}

// finish adds the functions that stand for what the loader and other unseen code do.
func (o *objects) finish() {
	for _, m := range o.modules {
		for _, g := range m.Constructors() {
			if f := o.functions[g.Func]; f != nil && !slices.Contains(o.out.Startup, f.out) {
				o.out.Startup = append(o.out.Startup, f.out)
			}
		}
	}
	if slices.ContainsFunc(o.modules, (*ir.Module).RunsUnlistedCode) {
		startup := o.unseen("startup", func(b *cfg.Builder) { b.Interfere(cfg.Callbacks, "a global constructor") })
		o.out.Startup = append(o.out.Startup, startup)
	}
	if o.entry != nil && o.isOpen() {
		o.unseen("rest", func(b *cfg.Builder) { b.Interfere(cfg.Named, "outside code") })
	}
	var variables []*cfg.Object
	for _, object := range o.exposed {
		if object.Function != nil {
			o.escapeFunction(object.Function)
		} else {
			variables = append(variables, object)
		}
	}
	if len(variables) > 0 {
		o.unseen("outside", func(b *cfg.Builder) {
			for _, object := range variables {
				b.Escape(b.Address(object))
			}
		})
	}
}

// isOpen reports whether the program with an entry gets pointers from code that can name its variables.
func (o *objects) isOpen() bool {
	if o.entry.Global.Name != "main" && slices.ContainsFunc(o.out.Entry.Params, func(p cfg.Param) bool { return p.Type.Pointer }) {
		return true
	}
	for g := range o.all {
		if g.Func == nil && !g.Definition.Defined() && !o.library.Defines(g.Name) {
			return true
		}
	}
	return false
}

// escapeFunction says that f has callers which the program does not show. One that any code may call stays so.
func (o *objects) escapeFunction(f *cfg.Function) {
	if f.Visibility == cfg.Internal || o.entry != nil && f != o.out.Entry {
		f.Visibility = cfg.Escaped
	}
}

func (o *objects) unseen(name string, write func(*cfg.Builder)) *cfg.Function {
	f := &cfg.Function{Name: "<" + name + ">", Symbol: "<" + name + ">", Visibility: cfg.Escaped, Hidden: true}
	b := cfg.NewBuilder(f)
	write(b)
	b.Return(nil)
	b.Finish()
	o.out.Functions = append(o.out.Functions, f)
	return f
}
