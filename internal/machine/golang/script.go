package golang

import (
	"go/types"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/machine/golang/vm"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// A script is one run. Its input is a record:
//
//	field 0       a list of calls, each a record of the choice of an operation and its arguments
//	field 1       the bytes of the file that the run opens
//	field slot    how the variable of a class is made, if a method is called before a call has returned one
type script struct {
	*machine
	t     *search.Trace
	input *search.Node
	// variables has one for each class at most, by its slot.
	variables []*variable
	depth     int
	// file is the name of the one that the run has opened.
	file string
	// roomy is set if slices of bytes have more capacity than length.
	roomy bool
	// text is nil unless the run is being told.
	*text
	// last is the operation that was called last, and branches the number that the subject had taken by then.
	last     *operation
	branches int
}

// A variable holds a value of a class.
type variable struct {
	*class
	// cell is the value if that is an interface, and else points to it.
	cell vm.Cell
	// isPointer is set if the variable is a pointer in the text.
	isPointer bool
	name      string
}

// A value is an argument. It has a text only if the run is being told.
type value struct {
	cells []vm.Cell
	text  string
}

const (
	stopError  vm.Stop = "an error was returned"
	stopNoWay  vm.Stop = "an argument that a test could not write"
	stopFile   vm.Stop = "a file that a test could not write"
	stopNested vm.Stop = "arguments that are nested too deep"
)

func (s *script) run() {
	s.variables, s.depth, s.file, s.vm.Open = s.variables[:0], 0, "", s.open
	if s.text != nil {
		s.text = newText(s.pkg)
	}
	calls, _ := s.t.List(s.input.Field(0), search.Data)
	count := tuning.ScriptCalls
	if s.Entry != "" {
		count = 1
	}
	for _, n := range calls[:min(len(calls), count)] {
		if v := s.call(s.operations[n.Field(0).Choice(len(s.operations), search.Data)], n); v != nil {
			s.keep(v)
		}
	}
}

// open returns the bytes of the one file that a run has, which is in the working directory.
func (s *script) open(name string) vm.Cell {
	isPlain := strings.Trim(name, ".") != "" && len(name) <= tuning.WordSize && !strings.ContainsFunc(name, func(r rune) bool { return !isWordly(r) && r != '.' })
	if !isPlain || s.file != "" && s.file != name {
		panic(stopFile)
	}
	bytes, length, first := s.t.Text(s.input.Field(1), search.Data)
	if s.file == "" && s.text != nil {
		s.addFile(name, bytes)
	}
	s.file = name
	return s.vm.Text(bytes, length, first, false)
}

func (s *script) keep(v *variable) {
	s.variables = append(s.variables, make([]*variable, max(0, v.slot+1-len(s.variables)))...)
	s.variables[v.slot] = v
}

// call calls an operation on the fields of n from 1 on. It returns the first result if that is of a class and
// not nil. A careful caller stops at an error, and so does the run.
func (s *script) call(o *operation, n *search.Node) *variable {
	var receiver *variable
	if o.receiver != nil {
		receiver = s.receiver(o.receiver)
	}
	var cells []vm.Cell
	var args []value
	for i := range o.signature.Params().Len() {
		args = append(args, s.value(s.recipeOf(o.signature.Params().At(i).Type()), n.Field(1+i), search.Passed))
		cells = append(cells, args[i].cells...)
	}
	if o.site != 0 && slices.ContainsFunc(cells, func(c vm.Cell) bool { return !c.OrNil().IsNil() }) {
		s.t.Cover(2 * o.site) // a setter may have no branch to tell that it was given something
	} else if o.site != 0 {
		s.t.Cover(2*o.site + 1)
	}
	var result *variable
	if named := o.made(); named != nil {
		result = &variable{class: s.classOf(named), isPointer: !types.Identical(o.signature.Results().At(0).Type(), named)}
	}
	if s.text != nil {
		s.addCall(o, receiver, args, result)
	}
	s.last, s.branches = o, s.vm.Branches
	switch {
	case receiver == nil:
		cells = s.vm.Call(o.function, o.results, cells...)
	case types.IsInterface(receiver.named):
		cells = s.vm.Invoke(receiver.cell, o.object, cells...)
	default:
		cells = s.vm.Invoke(s.vm.BoxPointer(s.vm.TypeOf(receiver.named), receiver.cell), o.object, cells...)
	}
	if returnsError(o.signature) && !cells[len(cells)-1].IsNil() {
		panic(stopError)
	}
	if result == nil || saysWhether(o.signature) && cells[len(cells)-1].N == 0 {
		return nil
	}
	if result.cell = cells[0]; !result.isPointer && !types.IsInterface(result.named) {
		result.cell = s.vm.New(cells[:s.vm.TypeOf(result.named).Width()]...)
	}
	if result.cell.IsNil() {
		return nil
	}
	return result
}

func endsIn(signature *types.Signature, name string) bool {
	results := signature.Results()
	return results.Len() > 0 && types.Identical(results.At(results.Len()-1).Type(), types.Universe.Lookup(name).Type())
}

func returnsError(signature *types.Signature) bool { return endsIn(signature, "error") }

func saysWhether(signature *types.Signature) bool { return endsIn(signature, "bool") }

func (s *script) receiver(c *class) *variable {
	if c.slot >= len(s.variables) || s.variables[c.slot] == nil {
		s.keep(s.make(c, s.input.Field(c.slot), true, search.Particular))
	}
	return s.variables[c.slot]
}

// make returns a new variable. Its node is a record: the choice of a maker or else of a literal; the
// settings; and the arguments of the maker, or the literal.
func (s *script) make(c *class, n *search.Node, isReceiver bool, role search.Role) *variable {
	if s.depth++; s.depth > tuning.MakerDepth {
		panic(stopNested)
	}
	defer func() { s.depth-- }()
	r := s.recipeOf(c.named)
	makers := c.makers
	if !isReceiver && c.isForeign {
		makers = r.makers
	}
	count := len(makers)
	if r.isNameable && !types.IsInterface(c.named) {
		count++
	} else if count == 0 {
		panic(stopNoWay)
	}
	choice := n.Field(0).Choice(count, search.Data)
	if r.isPlainZero && count > len(makers) { // the literal comes first
		choice = (choice + len(makers)) % count
	}
	if choice < len(makers) {
		v := s.call(makers[choice], n.Field(2))
		if v == nil {
			panic(stopNoWay)
		}
		s.set(v, n.Field(1))
		return v
	}
	_, isStruct := c.named.Underlying().(*types.Struct)
	if isStruct && (isReceiver || !r.isPlainZero) {
		s.t.Misuse()
	} else if !isStruct && len(makers) == 0 {
		role = search.Passed
	}
	literal := s.literal(r, n.Field(2), role)
	v := &variable{class: c, cell: s.vm.New(literal.cells...)}
	if s.text != nil {
		s.addVariable(v, literal.text, isStruct)
	}
	return v
}

// set turns some of the exported Boolean fields of a variable to their opposite.
func (s *script) set(v *variable, n *search.Node) {
	for i, field := range s.recipeOf(v.named).settings {
		flip, cell := s.t.Flags(n.Field(i), 1), s.vm.At(v.cell, field.offset)
		was := search.Value{N: cell.N}
		*cell = vm.Number(search.Value{N: was.N ^ flip.N, Shadow: s.t.Derive(search.Xor, search.Type{Width: 1}, flip, was)})
		if flip.N != 0 && s.text != nil {
			s.addSetting(v, field.path, cell.N != 0)
		}
	}
}

// A setting is an exported Boolean field, maybe within others.
type setting struct {
	path   string
	offset int32
}

func (m *machine) settingsOf(t types.Type) (all []setting) {
	fields, _ := t.Underlying().(*types.Struct)
	for i := 0; fields != nil && i < fields.NumFields(); i++ {
		field := fields.Field(i)
		if !field.Exported() || m.vm.TypeOf(field.Type()).Width() > tuning.WidestValue {
			continue
		}
		inner := m.settingsOf(field.Type())
		if types.Identical(field.Type(), types.Typ[types.Bool]) {
			inner = []setting{{}}
		}
		for _, s := range inner {
			all = append(all, setting{"." + field.Name() + s.path, m.vm.TypeOf(t).Offset(i) + s.offset})
		}
	}
	return all
}
