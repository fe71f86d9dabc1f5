package golang

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/lift"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
	"github.com/pincer/pincer/internal/solver/num"
)

// statics is what the package's initializer does, as the first content of objects. It runs once and
// has no loops, so each of its allocations is one object, and each of its stores the first to its place.
type statics struct {
	// objects has those of its allocations.
	objects map[ssa.Value]*cfg.Object
	// stores has those that are not lowered, and says whether pointers get lost with them.
	stores map[*ssa.Store]bool
	// idle has the values that only such stores need.
	idle map[ssa.Instruction]bool
	// escaped has the objects to which a pointer is known only to be possible.
	escaped []*cfg.Object
}

// A piece is a part of a value.
type piece struct {
	cfg.Piece
	// turn is nil if the compiler lays the piece out in advance.
	turn *turn
}

// A turn is the initialization of one variable.
type turn struct {
	// early is set if code may read the variable before that is over.
	early bool
}

// An initializer evaluates the package's variable declarations.
type initializer struct {
	*lowerer
	*statics
	values   map[ssa.Value][]piece
	contents map[*cfg.Object][]piece
	// unused has the objects of literals that were only copied into others.
	unused map[*cfg.Object]bool
	// literals has the content of each record among them.
	literals map[literal][]cfg.Datum
	turn     *turn
	// Go orders the variables by what their initializers mention, which misses a method that is
	// called through an interface or a type parameter. dispatches is set once such a call has
	// become possible, and exposed once it may have happened.
	dispatches, exposed bool
	mentioned           map[*ssa.Function]bool
}

func (p *lowerer) findStatics() *statics {
	r := &initializer{
		lowerer: p, statics: &statics{objects: map[ssa.Value]*cfg.Object{}, stores: map[*ssa.Store]bool{}, idle: map[ssa.Instruction]bool{}},
		values: map[ssa.Value][]piece{}, contents: map[*cfg.Object][]piece{}, unused: map[*cfg.Object]bool{},
		literals: map[literal][]cfg.Datum{}, turn: &turn{}, mentioned: map[*ssa.Function]bool{},
	}
	blocks := lift.ReversePostorder(p.pkg.Func("init"))
	for _, block := range blocks {
		for _, instr := range block.Instrs {
			r.mention(instr)
			r.step(instr)
		}
	}
	for _, block := range slices.Backward(blocks) {
		for _, instr := range slices.Backward(block.Instrs) {
			r.markIdle(instr)
		}
	}
	p.objects.all = slices.DeleteFunc(p.objects.all, func(object *cfg.Object) bool { return r.unused[object] })
	embeds := slices.ContainsFunc(p.pkg.Pkg.Imports(), func(imported *types.Package) bool { return imported.Path() == "embed" })
	for _, name := range p.pkg.Pkg.Scope().Names() {
		if v := p.pkg.Var(name); v != nil {
			object := p.objects.global(v)
			_, initialized := r.contents[object]
			// The linker sets the strings that it is told to, and embeds files where there is no initializer.
			object.Zeroed = !object.Public && !shape.Is(shape.Pointee(v.Type()), types.IsString) && (initialized || !embeds)
		}
	}
	for _, object := range p.objects.all {
		r.fill(object)
	}
	return r.statics
}

// markIdle must be told of the users of a value before the value.
func (r *initializer) markIdle(instr ssa.Instruction) {
	switch v := instr.(type) {
	case *ssa.Store:
		if escapes, static := r.stores[v]; static && !escapes {
			r.idle[v] = true
		}
	case *ssa.Alloc, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.UnOp:
		_, isElement := v.(*ssa.IndexAddr)
		_, known := r.values[v.(ssa.Value)]
		// An index in the source has a check.
		if !known || isElement && v.Pos().IsValid() || !code.AllUsers(v.(ssa.Value), r.ignores) {
			return
		}
		r.idle[v] = true
		if literal, ok := v.(*ssa.Alloc); ok && !literal.Heap {
			r.unused[r.statics.objects[literal]] = true
		}
	}
}

func (r *initializer) ignores(user ssa.Instruction, v ssa.Value) bool {
	store, ok := user.(*ssa.Store)
	return r.idle[user] || ok && r.stores[store] && store.Val != v
}

func (r *initializer) fill(object *cfg.Object) {
	for _, p := range r.contents[object] {
		if !object.Zeroed || p.turn != nil && p.turn.early {
			if p.Target != nil {
				r.escaped = append(r.escaped, p.Target)
			}
			p.Piece = cfg.Piece{Offset: p.Offset, Size: p.Size, Unknown: true}
		}
		object.Content = append(object.Content, p.Piece)
	}
	slices.SortFunc(object.Content, byOffset)
}

// mention looks for a way to the package's methods in instr, and in the functions that it refers to.
func (r *initializer) mention(instr ssa.Instruction) {
	if box, ok := instr.(*ssa.MakeInterface); ok {
		_, plain := types.Unalias(box.X.Type()).(*types.Basic)
		r.dispatches = r.dispatches || !plain
	}
	for _, operand := range instr.Operands(nil) {
		if f, ok := (*operand).(*ssa.Function); ok && !r.dispatches && !r.mentioned[f] {
			r.mentioned[f], r.dispatches = true, code.Declared(f) != f
			for inner := range code.Instructions(f) {
				r.mention(inner)
			}
		}
	}
}

func (r *initializer) step(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Alloc:
		r.allocate(instr, r.layout.Size(shape.Pointee(instr.Type())))
		r.noteLiterals(instr)
	case *ssa.MakeMap:
		r.allocate(instr, containerSize(r.layout, instr.Type()))
	case *ssa.FieldAddr:
		r.offset(instr, instr.X, r.layout.FieldOf(instr.X.Type(), instr.Field).Offset)
	case *ssa.IndexAddr:
		if n, ok := smallNumber(instr.Index); ok && shape.Array(instr.X.Type()) != nil {
			r.offset(instr, instr.X, shape.Times(n, r.layout.Size(shape.Pointee(instr.Type()))))
		}
	case *ssa.Store:
		r.store(instr)
	case *ssa.UnOp:
		if literal, ok := instr.X.(*ssa.Alloc); ok && instr.Op == token.MUL && !literal.Heap {
			r.values[instr] = r.contents[r.statics.objects[literal]]
		}
	case *ssa.ChangeType:
		if pieces, known := r.value(instr.X); known {
			r.values[instr] = pieces
		}
	case *ssa.Convert:
		if text, ok := code.Text(instr.X); ok && isBytes(instr.Type()) {
			r.values[instr] = r.sequence(int64(len(text)), -1, r.lowerer.objects.add(textObject(text)), nil)
		}
	case *ssa.Slice:
		r.slice(instr)
	case *ssa.MakeInterface:
		table, _ := r.thunks.tableOf(instr.X.Type())
		r.values[instr] = r.boxed(table)
	case *ssa.Call:
		if f := r.program.callee(instr.Common()).function; f != nil && f.String() == "errors.New" {
			r.values[instr] = r.boxed(r.thunks.foreign)
		} else if code.Builtin(instr.Common()) == "" {
			r.exposed = r.dispatches
		}
	}
}

func smallNumber(v ssa.Value) (int64, bool) {
	n, known := code.Number(v)
	small, fits := n.Int64()
	return small, known && fits
}

func pointerTo(object *cfg.Object, at int64, t *turn) piece {
	return piece{cfg.Piece{Offset: at, Size: shape.Word, Target: object}, t}
}

func (r *initializer) allocate(v ssa.Value, size int64) {
	object := r.lowerer.objects.add(&cfg.Object{Name: "a literal", Size: size, Zeroed: true})
	r.statics.objects[v], r.values[v] = object, []piece{pointerTo(object, 0, r.turn)}
}

// address returns the pointer that v is, or nil.
func (r *initializer) address(v ssa.Value) *piece {
	if pieces, _ := r.value(v); len(pieces) == 1 && pieces[0].Target != nil {
		return &pieces[0]
	}
	return nil
}

func (r *initializer) offset(v, base ssa.Value, bytes int64) {
	if p := r.address(base); p != nil {
		moved := *p
		moved.Number = p.Number.Add(num.I(bytes))
		r.values[v] = []piece{moved}
	}
}

// boxed returns an interface of which only the table is known.
func (r *initializer) boxed(table *cfg.Object) []piece {
	return []piece{pointerTo(table, 0, r.turn), {Piece: cfg.Piece{Offset: shape.Word, Size: shape.Word, Unknown: true}}}
}

// sequence returns a slice whose capacity is not known if it is negative.
func (r *initializer) sequence(length, capacity int64, array *cfg.Object, t *turn) []piece {
	return []piece{
		{cfg.Piece{Size: shape.Word, Number: num.I(length)}, t},
		{cfg.Piece{Offset: shape.Word, Size: shape.Word, Number: num.I(max(capacity, 0)), Unknown: capacity < 0}, t},
		pointerTo(array, 2*shape.Word, t),
	}
}

func (r *initializer) slice(instr *ssa.Slice) {
	array, ok := instr.X.(*ssa.Alloc)
	if !ok || instr.Low != nil || instr.Max != nil || array.Pos() != instr.Pos() {
		return
	}
	capacity := shape.Array(array.Type()).Len()
	if instr.High == nil {
		r.values[instr] = r.sequence(capacity, capacity, r.statics.objects[array], nil)
	} else if length, ok := smallNumber(instr.High); ok && 0 <= length && length <= capacity {
		r.values[instr] = r.sequence(length, capacity, r.statics.objects[array], r.turn)
	}
}

// value returns the parts of v that are not zero, or reports that it is computed.
func (r *initializer) value(v ssa.Value) (pieces []piece, known bool) {
	switch v := v.(type) {
	case *ssa.Global:
		return []piece{pointerTo(r.lowerer.objects.global(v), 0, r.turn)}, true
	case *ssa.Function:
		if thunk := r.thunks.ofValue(v); thunk != nil {
			return []piece{pointerTo(thunk.Code(), 0, r.turn)}, true
		}
	case *ssa.Const:
		n, known := code.Number(v)
		if !known || n.IsZero() {
			return nil, known
		}
		pieces = []piece{{Piece: cfg.Piece{Size: r.layout.Leaves(v.Type())[0].Size, Number: n}}}
		if text, ok := code.Text(v); ok {
			pieces = append(pieces, pointerTo(r.lowerer.objects.text(text), shape.Word, nil))
		}
		return pieces, true
	}
	pieces, known = r.values[v]
	return pieces, known
}

func (r *initializer) store(instr *ssa.Store) {
	at := r.address(instr.Addr)
	if at == nil {
		return
	}
	pieces, known := r.value(instr.Val)
	if size := r.layout.Size(instr.Val.Type()); !known && size > 0 {
		pieces = []piece{{Piece: cfg.Piece{Size: size, Unknown: true}}}
	}
	start, _ := at.Number.Int64()
	r.noteStore(instr, at.Target, start, pieces)
	content := r.contents[at.Target]
	for _, p := range pieces {
		p.Offset += start
		content = append(content, p)
	}
	// The value in an interface is not known. What else is not has been given up by the store that put it into a literal.
	r.contents[at.Target], r.stores[instr] = content, !known || types.IsInterface(instr.Val.Type())
	if _, ok := instr.Addr.(*ssa.Global); ok {
		r.turn.early, r.turn = r.exposed, &turn{}
	}
}
