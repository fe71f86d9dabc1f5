package records

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// statics is the record of the integers in variables that only the program can name, and of which no
// address is passed on. It has one instance.
type statics struct {
	*cfg.Layout
	objects []*cfg.Object // by field
	fields  map[staticPlace]int
}

type staticPlace struct {
	object *cfg.Object
	offset int64
}

// A reach is the offsets into an object that a pointer may have.
type reach struct {
	object *cfg.Object
	lo, hi int64
}

const far = 1 << 40

// reachOf returns that of a pointer which is computed from the address of a global. Another has no object.
func reachOf(f *cfg.Function, p cfg.Value) (r reach) {
	in := f.At(p)
	for ; in.Op == cfg.OpOffset; in = f.At(in.Args[0]) {
		size, _ := f.At(in.Args[2]).Const.Int64()
		switch step, fixed := stepOf(f, in); {
		case fixed:
			r.lo, r.hi = r.lo+step, r.hi+step
		case in.Index > 0 && 0 < size && size < 1<<20:
			r.hi += (int64(in.Index) - 1) * size
		default:
			r.lo, r.hi = r.lo-far, r.hi+far
		}
	}
	if in.Op == cfg.OpAddress {
		r.object = in.Object
	}
	return r
}

// stepOf returns the bytes that an offset adds, if they are a constant.
func stepOf(f *cfg.Function, in *cfg.Instr) (int64, bool) {
	index := f.At(in.Args[1])
	bytes, small := index.Const.Mul(f.At(in.Args[2]).Const).Int64()
	return bytes, index.Op == cfg.OpConst && small && -far < bytes && bytes < far
}

// A census lists how a program uses its globals.
type census struct {
	taken  map[*cfg.Object]bool
	names  map[*cfg.Object]string
	places []staticPlace
	read   map[staticPlace]cfg.Place
	// writes holds the bytes that each write may touch. One of a single integer has its type.
	writes map[*cfg.Object][]cfg.Place
}

func findStatics(p *cfg.Program, wanted bool) *statics {
	s := &statics{Layout: &cfg.Layout{Record: &cfg.Record{Initial: [][]cfg.Datum{nil}}}, fields: map[staticPlace]int{}}
	if !wanted {
		return s
	}
	c := census{taken: map[*cfg.Object]bool{}, names: map[*cfg.Object]string{}, read: map[staticPlace]cfg.Place{}, writes: map[*cfg.Object][]cfg.Place{}}
	for _, o := range p.Objects {
		for _, piece := range o.Content {
			c.taken[piece.Target] = true
		}
	}
	for _, f := range p.Functions {
		c.count(f)
	}
	for _, at := range c.places {
		if place := c.read[at]; !c.taken[at.object] && isPlainlyWritten(place, c.writes[at.object]) {
			s.add(at, place, c.names[at.object])
		}
	}
	return s
}

func (c *census) count(f *cfg.Function) {
	for i := range f.Instrs {
		in := &f.Instrs[i]
		for j, a := range in.Args {
			if r := reachOf(f, a); r.object != nil && r.object.Kind == cfg.Global {
				c.use(f, in, j, r)
			}
		}
	}
	if f.Exit != nil {
		for _, result := range f.Exit.Results {
			c.taken[reachOf(f, result).object] = true
		}
	}
}

func (c *census) use(f *cfg.Function, in *cfg.Instr, operand int, r reach) {
	at, place := staticPlace{r.object, r.lo}, cfg.Place{Offset: r.lo, Size: r.hi - r.lo + far}
	if operand == 0 && (in.Op == cfg.OpRead || in.Op == cfg.OpWrite) {
		place.Size, place.Tag = r.hi-r.lo+in.Access.Size, in.Access.Tag
	}
	// A field of a record belongs to that.
	plain := r.lo == r.hi && in.Access != nil && !in.Access.Volatile && in.Access.Layout == nil
	switch {
	case in.Op == cfg.OpOffset, in.Op == cfg.OpInside, in.Op == cfg.OpBind, in.Op == cfg.OpMark, in.Op == cfg.OpLength, in.Op == cfg.OpCopy && operand == 1:
	case in.Op == cfg.OpRead:
		if _, listed := c.read[at]; plain && !listed && !in.Type.Pointer && !in.Type.IsBool() {
			if place.Type = in.Type; f.Spell != nil && c.names[r.object] == "" {
				c.names[r.object] = f.Spell(r.object)
			}
			c.places, c.read[at] = append(c.places, at), place
		}
	case in.Op == cfg.OpWrite && operand == 0:
		if plain && !f.At(in.Args[1]).Type.Pointer {
			place.Type = in.Into
		}
		c.writes[r.object] = append(c.writes[r.object], place)
	case (in.Op == cfg.OpCopy || in.Op == cfg.OpFill || in.Op == cfg.OpScramble && len(in.Args) > 1) && operand == 0:
		if n, small := f.At(in.Args[len(in.Args)-1]).Const.Int64(); small && 0 < n && n < far && f.At(in.Args[len(in.Args)-1]).Op == cfg.OpConst {
			place.Size = r.hi - r.lo + n
		}
		c.writes[r.object] = append(c.writes[r.object], place)
	default:
		c.taken[r.object] = true
	}
}

// isPlainlyWritten reports whether an integer is written, and only as a whole. A constant needs no invariant.
func isPlainlyWritten(place cfg.Place, writes []cfg.Place) (written bool) {
	for _, w := range writes {
		if w.Offset < place.Offset+place.Size && place.Offset < w.Offset+w.Size {
			if written = true; w.Offset != place.Offset || w.Size != place.Size || w.Type.Width == 0 {
				return false
			}
		}
	}
	return written
}

func (s *statics) add(at staticPlace, place cfg.Place, name string) {
	o := at.object
	if o.Public || !o.Zeroed || o.Members == nil {
		return
	}
	member := o.Members(name, at.offset, place.Size)
	if member.Type.Width == place.Type.Width {
		place.Type = member.Type
	}
	s.fields[at], s.objects = len(s.Fields), append(s.objects, o)
	s.Fields, s.Places = append(s.Fields, cfg.Field{Name: member.Name, Type: place.Type}), append(s.Places, place)
	s.Initial[0] = append(s.Initial[0], firstContent(o, place))
}

func firstContent(o *cfg.Object, place cfg.Place) cfg.Datum {
	i := slices.IndexFunc(o.Content, func(p cfg.Piece) bool { return p.Offset < place.Offset+place.Size && place.Offset < p.Offset+p.Size })
	if i < 0 {
		return cfg.Known(num.Int{})
	}
	p := o.Content[i]
	return cfg.Datum{N: place.Type.Wrap(p.Number), Known: p.Offset == place.Offset && p.Size == place.Size && !p.Unknown && p.Bytes == "" && p.Target == nil}
}

// fieldAt returns the field that a read or a write is of, or -1.
func (s *statics) fieldAt(f *cfg.Function, in *cfg.Instr) int {
	if len(s.fields) == 0 {
		return -1
	}
	r := reachOf(f, in.Args[0])
	if field, ok := s.fields[staticPlace{r.object, r.lo}]; ok && r.lo == r.hi && in.Access.Size == s.Places[field].Size {
		return field
	}
	return -1
}
