package llvm

import (
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// modelledArguments is how many of main's arguments are strings of their own. The later ones are outside memory.
const modelledArguments = 4

// startMain says what the system passes to main.
func (l *frame) startMain() {
	b, count := l.b, l.as(l.Params[0], true)
	b.Assume(b.Le(l.number(0), count))
	if l.Func != l.program.entry || len(l.Params) < 2 || l.Params[1].Type.Kind != ir.Pointer || !l.reads(l.Params[1]) {
		return
	}
	access := cfg.Access{Size: l.Params[1].Type.StoreSize()}
	size := l.exact(cfg.OpMul, l.exact(cfg.OpAdd, count, l.number(1)), l.number(access.Size))
	b.Assume(b.Fits(l.sizeType(), size))
	vector := l.newObject(&cfg.Object{Name: "argv", Kind: cfg.Heap}, size)
	b.Scramble(vector, size, cfg.Tag{}, "an argument of the program")
	for i := range int64(modelledArguments) {
		name := "argv[" + strconv.FormatInt(i, 10) + "]"
		// Systems allow far less than this.
		length := b.Havoc(cfg.Unsigned(min(30, int(l.sizeType().Width)-1)), "the length of "+name)
		text := l.newObject(&cfg.Object{Name: name, Kind: cfg.Heap}, l.exact(cfg.OpAdd, length, l.number(1)))
		b.Scramble(text, length, cfg.Tag{}, "the text of "+name)
		l.terminate(text, length)
		// With fewer arguments this lies beyond the vector, where no run reads, or gives way to the null pointer.
		b.Write(b.Field(vector, i*access.Size), text, access)
	}
	b.Write(b.Element(vector, count, access.Size, 0), b.Null(), access)
	l.values[l.Params[1].ID] = vector
}

// reads reports whether the function does more with a parameter than to store it in a local that is never read.
func (l *frame) reads(param *ir.Value) bool {
	var home *ir.Value
	for v := range l.Instrs {
		switch {
		case isRecord(v):
		case v.Op == ir.OpStore && v.Args[0] == param && home == nil && l.locals.at(v.Args[1]) != nil:
			home = v.Args[1]
		case slices.Contains(v.Args, param), v.Op == ir.OpLoad && v.Args[0] == home:
			return true
		}
	}
	return false
}

// mentions reports whether any instruction or initializer names g.
func (p *program) mentions(g *ir.Global) bool {
	var names func(v *ir.Value) bool
	names = func(v *ir.Value) bool {
		return v.IsConstant() && (v.Global != nil && v.Global.Definition == g || slices.ContainsFunc(v.Args, names))
	}
	for other := range p.objects.all {
		if other.Init != nil && names(other.Init) {
			return true
		}
		if other.Func == nil {
			continue
		}
		for v := range other.Func.Instrs {
			if slices.ContainsFunc(v.Args, names) {
				return true
			}
		}
	}
	return false
}
