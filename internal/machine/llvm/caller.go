package llvm

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/tuning"
)

// A call is one from outside.
type call struct {
	*entry
	given []given // by argument
	// plain has the arguments by parameter, if there is no debug information.
	plain []search.Argument
	// made is the object that it makes, if it is there for that.
	made *object
}

// A given is a number or a pointer that the caller has chosen. It is unknown if the run may not depend on it.
type given struct {
	heap.Value
	*object
}

func unknown() heap.Value { return heap.Value{Unknown: true} }

// call calls an entry with the arguments that a node describes. If self is set, that is the first.
func (r *run) call(e *entry, n *search.Node, self *object, depth int) (*call, []heap.Value) {
	c, args := &call{entry: e, given: make([]given, len(e.Arguments))}, make([]heap.Value, len(e.Params))
	for i, p := range e.Params {
		if args[i] = unknown(); e.Arguments == nil && !p.Type.Pointer {
			if args[i] = r.number(n.Field(i), p.Type); r.telling != nil {
				c.plain = append(c.plain, search.Argument{Name: p.Name, Value: args[i].N.String()})
			}
		}
	}
	if e.ReturnSlot {
		args[0] = r.h.New(nil, e.Params[0].Extent)
	}
	for i := range e.Arguments {
		switch {
		case i == 0 && self != nil:
			c.given[i] = given{self.pointer, self}
		case e.counts[i] == 0:
			c.given[i] = r.argument(e, i, n.Field(i), depth)
		}
	}
	if isMain := e.Symbol == "main" && len(e.Arguments) > 1 && len(e.Passed[1]) == 1; isMain {
		c.given[1] = r.commandLine(n.Field(len(e.Arguments)))
		c.given[0].Value = c.given[1].count
	}
	for i, passed := range e.Passed {
		if pointer := e.counts[i] - 1; pointer >= 0 {
			if c.given[i].Value = unknown(); c.given[pointer].object != nil {
				c.given[i].Value = c.given[pointer].count
			}
		}
		if len(passed) > 0 {
			args[passed[0]] = c.given[i].Value
		}
		if len(passed) > 1 && c.given[i].object != nil {
			args[passed[1]] = c.given[i].count
		}
	}
	if r.calls = append(r.calls, c); self != nil && !self.isMade {
		c.made, self.isMade = self, true
	}
	return c, r.h.Call(e.Function, args)
}

func integer(t *debuginfo.Type) (cfg.Type, bool) {
	bits, signed, ok := t.Integer()
	if t.IsBool() {
		return cfg.Bool(), true
	}
	return cfg.Type{Width: int32(bits), Signed: signed}, ok && bits > 0
}

func (r *run) number(n *search.Node, t cfg.Type) heap.Value {
	if r.trial != nil {
		return heap.Number(1)
	}
	return lift(t, r.t.Number(n, narrow(t), search.Particular))
}

// argument chooses the one at a position.
func (r *run) argument(e *entry, i int, n *search.Node, depth int) given {
	a := e.Arguments[i]
	target := a.Type.Target()
	if len(e.Passed[i]) == 0 || e.Unit.IsRust() && !isPlainRust(a.Spelling) {
		return given{Value: unknown()}
	}
	if t, ok := integer(a.Type); ok {
		return given{Value: r.number(n, t)}
	}
	o := &object{name: a.Name, element: target, extent: e.extents[i], doubtful: e.extents[i] == terminated && !a.ReadOnly, depth: depth}
	if r.trial != nil && r.trial.entry == e && r.trial.position == i {
		o.isTried = true
	}
	switch {
	case len(e.Passed[i]) == 2:
		start, _ := a.Type.Field("data_ptr")
		o.element, o.extent = start.Target(), counted
		if r.buffer(o, n); a.Spelling == "&str" && !utf8.Valid(o.text) {
			r.h.End(heap.Stopped)
		}
	case target.Name() == "__va_list_tag":
	case isStream(target):
		return given{Value: r.standardInput().handle}
	case i == 0 && e.IsConstructor, o.isTried && r.trial.raw:
		r.blank(o)
	case target.IsRecord() && o.extent != counted:
		return r.instance(o, cmp.Or(r.kinds[a.Pointee], &kind{}), n, a.Type.IsReference() || i == 0 && e.IsMethod)
	case a.Type.IsVoid() || target.IsOpen():
		r.buffer(o, n)
	}
	if o.pointer.Into == nil {
		return given{Value: unknown()}
	}
	return given{o.pointer, o}
}

// isPlainRust reports whether a type is an integer, a text, or a reference to one or several integers.
func isPlainRust(spelling string) bool {
	name := strings.Trim(strings.TrimPrefix(strings.TrimPrefix(spelling, "&"), "mut "), "[]")
	return spelling == "&str" || slices.Contains(strings.Fields("bool u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize"), name)
}

// instance chooses a struct: one whose members the caller has set, or one that the program's own functions have made and changed.
func (r *run) instance(o *object, k *kind, n *search.Node, isThere bool) given {
	isOpen := o.element.IsOpen() && !k.hidden
	makers := k.makers
	if o.depth >= tuning.ChosenDepth-1 {
		makers = nil
	}
	way := n.Field(0).Choice(1+len(makers), search.Data) - 1
	switch {
	case way < 0 && isOpen:
		// That there is such a struct at all is a particular of the call.
		if n.Field(4).Choice(2, search.Particular) == 0 {
			r.buffer(o, n.Field(1))
			return given{o.pointer, o}
		}
		if isThere {
			r.h.End(heap.Stopped)
		}
		return given{}
	case len(makers) == 0:
		return given{Value: unknown()}
	}
	maker := makers[max(way, 0)]
	if maker.IsConstructor || slices.Contains(k.methods, maker) {
		r.blank(o)
		r.callOn(o, maker, n.Field(2))
	} else {
		c, results := r.call(maker, n.Field(2), nil, o.depth+1)
		if o.pointer, o.isMade, c.made = results[0], true, o; o.pointer.Into == nil {
			r.h.End(heap.Stopped)
		}
	}
	if len(k.methods) > 0 {
		calls, _ := r.t.List(n.Field(3), search.Data)
		for _, c := range calls[:min(len(calls), tuning.EarlierCalls)] {
			r.callOn(o, k.methods[c.Field(0).Choice(len(k.methods), search.Data)], c.Field(1))
		}
	}
	return given{o.pointer, o}
}

// callOn makes an earlier call. A number that it returns may be an error, which the caller should have heeded.
func (r *run) callOn(o *object, e *entry, n *search.Node) {
	_, results := r.call(e, n, o, o.depth+1)
	if len(results) > 0 && !e.Results[0].Type.Pointer {
		r.t.Misuse()
	}
}

// commandLine chooses the arguments of main.
func (r *run) commandLine(n *search.Node) given {
	words, count := r.t.List(n, search.Data)
	size := int64(r.Program.PointerBits / 8)
	vector := &object{name: "argv", extent: counted, count: lift(cfg.Signed(32), r.derive(search.Add, word(), count, search.Value{N: 1}))}
	vector.pointer = r.h.New(&cfg.Object{Kind: cfg.Heap, Zeroed: true}, int64(len(words)+2)*size)
	for i, word := range slices.Concat([]*search.Node{search.Text([]byte("driver"))}, words) {
		o := &object{name: "word", extent: terminated}
		r.bytes(o, word)
		r.h.Store(vector.pointer.Plus(int64(i)*size), o.pointer, size)
		vector.fields = append(vector.fields, field{offset: int64(i) * size, given: given{o.pointer, o}})
	}
	return given{vector.pointer, vector}
}

// An answer is what a function without a body has returned.
type answer struct {
	callee *cfg.Function
	n      num.Int
}

// answer plays a function of the program that has no body, as one that does nothing but return a number.
func (r *run) answer(callee *cfg.Function) []heap.Value {
	result := unknown()
	if len(callee.Results) == 1 && !callee.Results[0].Type.Pointer {
		if result = (heap.Value{}); len(r.answers) < tuning.ChosenFields {
			t := callee.Results[0].Type
			result = lift(t, r.t.Number(r.input.Field(resultsField).Field(len(r.answers)), narrow(t), search.Data))
		}
	}
	r.answers = append(r.answers, answer{callee, result.N})
	return []heap.Value{result}
}
