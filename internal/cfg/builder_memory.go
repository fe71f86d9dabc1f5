package cfg

// Null returns the null pointer.
func (b *Builder) Null() Value { return b.Int(Pointer(), 0) }

// Address returns a pointer to the start of a global.
func (b *Builder) Address(o *Object) Value {
	v, ok := b.addresses[o]
	if !ok {
		if b.addresses == nil {
			b.addresses = map[*Object]Value{}
		}
		v = b.emitIn(b.f.Blocks[0], Instr{Op: OpAddress, Type: Pointer(), Object: o})
		b.addresses[o] = v
	}
	return v
}

// FunctionAddress returns a pointer to f.
func (b *Builder) FunctionAddress(f *Function) Value { return b.Address(f.Code()) }

// Alloc returns a pointer to a new object of the given size. No two sites may share o.
func (b *Builder) Alloc(o *Object, size Value) Value {
	return b.emit(Instr{Op: OpAlloc, Type: Pointer(), Object: o, Args: b.operands(size)})
}

// Field returns the pointer that lies a constant number of bytes after p, in the same object.
func (b *Builder) Field(p Value, bytes int64) Value {
	if bytes == 0 {
		return p
	}
	return b.pure(Instr{Op: OpOffset, Type: Pointer()}, p, b.Int(Signed(64), bytes), b.Int(Signed(64), 1))
}

// Element returns the pointer that lies index times size bytes after p, in the same object. A
// count above zero promises that 0 <= index < count whenever memory is accessed through it, and one
// below zero only that 0 <= index.
func (b *Builder) Element(p, index Value, size, count int64) Value {
	if size == 0 {
		return p
	}
	if count != int64(int32(count)) {
		count = -1
	}
	return b.pure(Instr{Op: OpOffset, Type: Pointer(), Index: int32(count)}, p, index, b.Int(Signed(64), size))
}

// WrappingOffset returns the pointer that lies some bytes after p, wherever that is.
func (b *Builder) WrappingOffset(p, bytes Value) Value {
	return b.pure(Instr{Op: OpWander, Type: Pointer()}, p, bytes)
}

// Distance returns p - q in bytes, wrapped into t.
func (b *Builder) Distance(t Type, p, q Value) Value {
	return b.pure(Instr{Op: OpDistance, Type: t}, p, q)
}

// ToInteger returns the address of p, wrapped into t. Its object escapes.
func (b *Builder) ToInteger(t Type, p Value) Value { return b.pure(Instr{Op: OpToInteger, Type: t}, p) }

// FromInteger returns the pointer with the address x, which may point into any escaped object.
func (b *Builder) FromInteger(x Value) Value {
	if n, constant := b.Constant(x); constant && n.IsZero() {
		return b.Null()
	}
	return b.pure(Instr{Op: OpFromInteger, Type: Pointer()}, x)
}

// Inside returns the condition that n bytes at p lie in its object. It holds if n is 0 or p is null.
func (b *Builder) Inside(p, n Value) Value { return b.pure(Instr{Op: OpInside, Type: Bool()}, p, n) }

// Room returns the number of bytes from p to the end of its object.
func (b *Builder) Room(p Value) Value { return b.pure(Instr{Op: OpRoom, Type: Extent()}, p) }

// PointsInto returns the condition that p, which is not null, points into one of the objects that o stands for.
func (b *Builder) PointsInto(p Value, o *Object) Value {
	if in := b.f.At(p); in.Op == OpAddress {
		return b.Bool(in.Object == o)
	}
	return b.pure(Instr{Op: OpPointsInto, Type: Bool(), Object: o}, p)
}

// Use ends the runs in which p is null, as an access does.
func (b *Builder) Use(p Value) { b.emit(Instr{Op: OpUse, Args: b.operands(p)}) }

// Read returns the integer or pointer at p.
func (b *Builder) Read(t Type, p Value, access Access) Value {
	return b.emit(Instr{Op: OpRead, Pos: b.here(), Type: t, Access: &access, Args: b.operands(p)})
}

// Unordered says that the given read may as well happen here. If something in between may write
// its place, its value is arbitrary.
func (b *Builder) Unordered(read Value) { b.emit(Instr{Op: OpUnordered, Args: b.operands(read)}) }

// Write puts the integer or pointer x at p.
func (b *Builder) Write(p, x Value, access Access) {
	b.emit(Instr{Op: OpWrite, Pos: b.here(), Into: b.Type(x), Access: &access, Args: b.operands(p, x)})
}

// Copy moves n bytes from src to dst. The two may overlap. Each scalar among them has one of the tags.
func (b *Builder) Copy(dst, src, n Value, tags ...Tag) {
	b.emit(Instr{Op: OpCopy, Pos: b.here(), Access: bulk(tags), Args: b.operands(dst, src, n)})
}

// Fill sets n bytes at dst to the low byte of x.
func (b *Builder) Fill(dst, x, n Value, tags ...Tag) {
	b.emit(Instr{Op: OpFill, Pos: b.here(), Access: bulk(tags), Args: b.operands(dst, b.Convert(Unsigned(8), x), n)})
}

// Scramble gives arbitrary values to n bytes at p, or to any in its object if n is None. They
// may spell pointers to escaped objects. The reason is as for [Builder.Havoc].
func (b *Builder) Scramble(p, n Value, tag Tag, reason string) {
	b.emit(Instr{Op: OpScramble, Pos: b.here(), Access: &Access{Tag: tag}, Note: reason, Args: b.optional(p, n)})
}

// Reveal says that something which is not modelled reads n bytes at p, or any in its object if n
// is None. The pointers there escape. If p is a function, outside code may call it.
func (b *Builder) Reveal(p, n Value) { b.emit(Instr{Op: OpReveal, Args: b.optional(p, n)}) }

func bulk(tags []Tag) *Access {
	if len(tags) == 0 {
		return &Access{}
	}
	return &Access{Tag: tags[0], more: tags[1:]}
}

func (b *Builder) optional(x, y Value) []Value {
	if y == None {
		return b.operands(x)
	}
	return b.operands(x, y)
}

// Escape says that outside code may keep p, and so reach all that it leads to.
func (b *Builder) Escape(p Value) { b.emit(Instr{Op: OpEscape, Args: b.operands(p)}) }

// Interfere says that outside code runs here. The reason is as for [Builder.Havoc].
func (b *Builder) Interfere(reach Reach, reason string) {
	b.emit(Instr{Op: OpInterfere, Pos: b.here(), Index: int32(reach), Note: reason})
}

// StringLength returns the number of bytes at p before the first that is zero, wrapped into t.
// It is arbitrary, but not less than the room at p, if the object has no such byte.
func (b *Builder) StringLength(t Type, p Value) Value {
	return b.emit(Instr{Op: OpLength, Type: t, Args: b.operands(p)})
}

// Find is like StringLength, but stops at the byte c too. The reason is as for [Builder.Havoc],
// which the integer form has in its place.
func (b *Builder) Find(t Type, p, c Value, reason string) Value {
	return b.emit(Instr{Op: OpFind, Type: t, Note: reason, Args: b.operands(p, b.Convert(Unsigned(8), c))})
}

// Compare returns what memcmp does or, for a text, strncmp. The integer form has a havoc in its place too.
func (b *Builder) Compare(t Type, p, q, n Value, isText bool, reason string) Value {
	in := Instr{Op: OpCompare, Type: t, Note: reason, Args: b.operands(p, q, n)}
	if isText {
		in.Index = 1
	}
	return b.emit(in)
}

// CallPointer returns the results, of the given types, of the function that fn points to. One that
// is outside the program may do anything, and its results are havocs with the given reason.
func (b *Builder) CallPointer(fn Value, args []Value, types []Type, reason string) []Value {
	call := b.emit(Instr{Op: OpCallPointer, Note: reason, Pos: b.here(), Args: append([]Value{fn}, args...)})
	results := make([]Value, len(types))
	for i, t := range types {
		results[i] = b.emit(Instr{Op: OpResult, Type: t, Index: int32(i), Args: b.operands(call)})
	}
	return results
}

// Abandon has the writes of a call of fn that an exception leaves. It does not run the callee's checks.
func (b *Builder) Abandon(fn Value, args []Value) {
	b.emit(Instr{Op: OpAbandon, Args: append([]Value{fn}, args...)})
}

// Postpone says that fn may be called with args, in any state, if the function is left other than by returning.
func (b *Builder) Postpone(fn Value, args []Value) {
	b.emit(Instr{Op: OpPostpone, Args: append([]Value{fn}, args...)})
}
