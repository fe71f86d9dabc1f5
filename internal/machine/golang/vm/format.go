package vm

import (
	"fmt"
	"go/types"
	"strings"

	"github.com/pincer/pincer/internal/tuning"
)

// format is the printing functions of package fmt, for operands whose text does not take reflection.
func format(c call) {
	name, args := c.callee.key.name, c.args
	var writer Cell
	if name[0] == 'F' {
		writer, args = args[0], args[1:]
	}
	p := &printer{Machine: c.Machine}
	var text string
	switch {
	case strings.HasSuffix(name, "f"):
		text = p.printf(c.bytes(args[0]), p.operands(args[1]), name == "Errorf")
	case strings.HasSuffix(name, "ln"):
		text = fmt.Sprintln(p.operands(args[0])...)
	default:
		text = p.print(p.operands(args[0]))
	}
	if p.end != nil {
		panic(p.end)
	}
	c.Spend(tuning.FormatCost + int64(len(text)))
	switch result := c.newString(text); name[0] {
	case 'S':
		c.give(result)
	case 'E':
		c.give(p.newError(result))
	case 'F':
		callee, receiver := c.resolve(writer, types.NewFunc(0, nil, "Write", nil), nil)
		c.give(c.callValue(Cell{aux: callee.id}, 2, append(receiver, c.Text([]byte(text), result.length(), 0, true))...)...)
	default:
		c.give(Number(result.length()), Cell{})
	}
}

// A printer has the host's package fmt print operands of the machine.
type printer struct {
	*Machine
	// end is how the machine has left a method of an operand, which fmt must not see.
	end     any
	wrapped []Cell
}

// An operand is an interface. If it is to be wrapped, it is printed by %v, which is all that fmt knows of.
type operand struct {
	*printer
	box   Cell
	wraps bool
}

func (p *printer) operands(list Cell) (all []any) {
	for _, box := range p.elements(list, 1) {
		all = append(all, &operand{printer: p, box: box})
	}
	return all
}

// printf takes only verbs with short widths, whose operands are the next.
func (p *printer) printf(layout []byte, operands []any, wraps bool) string {
	next := 0
	for i := 0; i < len(layout); i++ {
		if layout[i] != '%' {
			continue
		}
		start := i
		for i++; i < len(layout) && i < start+6 && strings.IndexByte("-+# .0123456789", layout[i]) >= 0; {
			i++
		}
		switch {
		case i < len(layout) && layout[i] == '%':
			continue
		case i == len(layout) || next == len(operands):
			panic(Stop("a format with too few operands"))
		case layout[i] == 'T':
			operands[next], layout[i] = p.types[operands[next].(*operand).box.aux].spelling(), 's'
		case layout[i] == 'w' && wraps:
			operands[next].(*operand).wraps, layout[i] = true, 'v'
		case strings.IndexByte("bcdeEfFgGoOqstUvxX", layout[i]) < 0:
			panic(Stop("the verb " + string(layout[start:i+1])))
		}
		next++
	}
	if next != len(operands) {
		panic(Stop("a format with too many operands"))
	}
	return fmt.Sprintf(string(layout), operands...)
}

// print puts a space between operands of which neither is a string.
func (p *printer) print(operands []any) string {
	var text strings.Builder
	wasString := true
	for _, o := range operands {
		box := o.(*operand).box
		isString := box.aux != 0 && p.types[box.aux].kind == kindString
		if !wasString && !isString {
			text.WriteByte(' ')
		}
		fmt.Fprint(&text, o)
		wasString = isString
	}
	return text.String()
}

// Format prints a value of the host that looks the same.
func (o *operand) Format(state fmt.State, verb rune) {
	if o.end != nil {
		return
	}
	o.end = catch(func() {
		text := fmt.Sprintf(fmt.FormatString(state, verb), o.host(o.box, verb, state.Flag('#')))
		if strings.HasPrefix(text, "%!") || o.wraps && (o.box.aux == 0 || o.methodOf(o.types[o.box.aux], nil, "Error") == nil) {
			panic(Stop("a wrong verb"))
		} else if o.wraps {
			o.wrapped = append(o.wrapped, o.box)
		}
		fmt.Fprint(state, text)
	})
	if _, panicked := o.end.(*Panic); panicked {
		o.end = Stop("a panic that fmt recovers from")
	}
}

func (p *printer) host(box Cell, verb rune, sharp bool) any {
	if box.aux == 0 {
		return nil
	}
	t := p.types[box.aux]
	if p.methodOf(t, nil, "Format") != nil || sharp && verb == 'v' && (t.name != nil || t.kind == kindSlice || t.kind == kindPointer) {
		panic(Stop("the format of " + t.source.String()))
	}
	for _, name := range [...]string{"Error", "String"} {
		method := p.methodOf(t, nil, name)
		if method == nil || !strings.ContainsRune("vsxXq", verb) {
			continue
		}
		if signature := method.object.Signature(); signature.Params().Len() == 0 && signature.Results().Len() == 1 &&
			types.Identical(signature.Results().At(0).Type(), types.Typ[types.String]) {
			return string(p.bytes(p.Invoke(box, method.object)[0]))
		}
	}
	return p.plain(t, p.heap[box.address()])
}

func (p *printer) plain(t *Type, x Cell) any {
	switch {
	case t.kind == kindBool:
		return x.N != 0
	case t.kind == kindInt && t.integer.Signed:
		return x.N
	case t.kind == kindInt:
		return uint64(x.N)
	case t.kind == kindFloat && t.integer.Width == 32:
		return float32(x.float(t))
	case t.kind == kindFloat:
		return x.float(t)
	case t.kind == kindString:
		return string(p.bytes(x))
	case t.kind == kindSlice && t.elem == p.TypeOf(types.Typ[types.Byte]):
		return p.bytes(x)
	case t.kind == kindSlice && t.elem.name == nil && t.elem.kind <= kindString:
		elements := []any{}
		for _, element := range p.elements(x, 1) {
			elements = append(elements, p.plain(t.elem, element))
		}
		return elements
	}
	panic(Stop("the format of " + t.source.String()))
}

func (p *printer) newError(text Cell) Cell {
	if len(p.wrapped) == 0 {
		return p.callNamed("errors", "New", 1, text)[0]
	} else if len(p.wrapped) > 1 {
		panic(Stop("an error that wraps several"))
	}
	t, message := p.field("fmt", "wrapError", "msg")
	_, cause := p.field("fmt", "wrapError", "err")
	cells := p.Zero(t)
	cells[message], cells[cause] = text, p.wrapped[0]
	return p.Box(p.pointerTo(t), p.New(cells...))
}

// spelling returns a type as reflection spells it.
func (t *Type) spelling() string {
	if t == nil {
		return "<nil>"
	}
	switch basic, isBasic := t.source.(*types.Basic); {
	case t.name != nil && t.name.Pkg() != nil && len(t.args) == 0:
		return t.name.Pkg().Name() + "." + t.name.Name()
	case t.name != nil:
	case isBasic:
		return types.Typ[types.Default(basic).(*types.Basic).Kind()].Name()
	case t.kind == kindPointer:
		return "*" + t.elem.spelling()
	case t.kind == kindSlice:
		return "[]" + t.elem.spelling()
	}
	panic(Stop("the name of " + t.source.String()))
}
