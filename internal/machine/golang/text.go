package golang

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pincer/pincer/internal/refute/search"
)

// own stands for the subject's qualifier, which a report leaves out and a test has. No literal holds it.
const own = "\x00"

// A text is a run as Go statements.
type text struct {
	subject    *types.Package
	statements []statement
	// imports has the name of each package by its path, and taken all names.
	imports map[string]string
	taken   map[string]bool
	// arguments are those of the last call.
	arguments []search.Argument
	hasFile   bool
}

// A statement declares a variable if a later one mentions that.
type statement struct {
	variable *variable
	// others is the number of further results.
	others int
	source string
}

func newText(subject *types.Package) *text {
	return &text{subject: subject, imports: map[string]string{}, taken: map[string]bool{subject.Name(): true, "testing": true}}
}

func (t *text) unique(name string) string {
	free := name
	for i := 2; t.taken[free]; i++ {
		free = name + strconv.Itoa(i)
	}
	t.taken[free] = true
	return free
}

// qualifier returns what comes before a name of a package.
func (t *text) qualifier(path, name string) string {
	if path == t.subject.Path() {
		return own
	} else if t.imports[path] == "" {
		t.imports[path] = t.unique(name)
	}
	return t.imports[path] + "."
}

func (t *text) qualified(object types.Object) string {
	return t.qualifier(object.Pkg().Path(), object.Pkg().Name()) + object.Name()
}

func (t *text) typeText(typ types.Type) string {
	text := types.TypeString(typ, func(pkg *types.Package) string { return strings.TrimSuffix(t.qualifier(pkg.Path(), pkg.Name()), ".") })
	return strings.ReplaceAll(text, own+".", own)
}

// stubText returns a function literal that returns zeros.
func (t *text) stubText(signature *types.Signature) string {
	list := func(tuple *types.Tuple, name string) *types.Tuple {
		var all []*types.Var
		for v := range tuple.Variables() {
			all = append(all, types.NewParam(0, nil, name, v.Type()))
		}
		return types.NewTuple(all...)
	}
	return t.typeText(types.NewSignatureType(nil, nil, nil, list(signature.Params(), ""), list(signature.Results(), "_"), signature.Variadic())) + " { return }"
}

// mention returns a variable, as a pointer or not.
func (t *text) mention(v *variable, asPointer bool) string {
	if v.name == "" {
		v.name = t.unique(string(unicode.ToLower([]rune(strings.Trim(v.named.Obj().Name(), "_") + "v")[0])))
	}
	switch {
	case asPointer && !v.isPointer:
		return "&" + v.name
	case !asPointer && v.isPointer:
		return "*" + v.name
	}
	return v.name
}

func (t *text) addCall(o *operation, receiver *variable, args []value, result *variable) {
	var callee string
	if receiver != nil {
		callee = t.mention(receiver, receiver.isPointer) + "." + o.object.Name()
	} else {
		callee = t.qualified(o.object)
	}
	var texts []string
	for _, arg := range o.typeArgs {
		texts = append(texts, t.typeText(arg))
	}
	if texts != nil {
		callee += "[" + strings.Join(texts, ", ") + "]"
	}
	texts, t.arguments = nil, nil
	for i, arg := range args {
		name := cmp.Or(strings.Trim(o.signature.Params().At(i).Name(), "_"), fmt.Sprint("parameter ", i+1))
		texts, t.arguments = append(texts, arg.text), append(t.arguments, search.Argument{Name: name, Value: strings.ReplaceAll(arg.text, own, "")})
	}
	if last := len(texts) - 1; o.signature.Variadic() {
		elements, isList := strings.CutPrefix(texts[last], t.typeText(o.signature.Params().At(last).Type())+"{")
		switch {
		case !isList:
			texts[last] += "..."
		case elements == "}":
			texts = texts[:last]
		default:
			texts[last] = strings.TrimSuffix(elements, "}")
		}
	}
	t.statements = append(t.statements, statement{result, o.signature.Results().Len() - 1, callee + "(" + strings.Join(texts, ", ") + ")"})
}

func (t *text) addVariable(v *variable, literal string, hasType bool) {
	if !hasType && !strings.HasPrefix(literal, t.typeText(v.named)) {
		literal = t.typeText(v.named) + "(" + literal + ")"
	}
	t.statements = append(t.statements, statement{variable: v, source: literal})
}

// addFile writes one before all else.
func (t *text) addFile(name string, bytes []byte) {
	t.hasFile = true
	t.statements = slices.Insert(t.statements, 0, statement{source: fmt.Sprintf("%sWriteFile(%q, []byte(%q), 0600)", t.qualifier("os", "os"), name, bytes)})
}

func (t *text) addSetting(v *variable, path string, to bool) {
	t.statements = append(t.statements, statement{source: t.mention(v, v.isPointer) + path + " = " + strconv.FormatBool(to)})
}

// lines returns the statements, with the given qualifier for the subject.
func (t *text) lines(qualifier string) (lines []string) {
	for _, s := range t.statements {
		if s.variable != nil && s.variable.name != "" {
			s.source = s.variable.name + strings.Repeat(", _", s.others) + " := " + s.source
		}
		lines = append(lines, strings.ReplaceAll(s.source, own, qualifier))
	}
	return lines
}
