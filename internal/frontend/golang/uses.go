package golang

import (
	"bytes"
	"go/ast"
	"go/types"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// uses records how the package refers to its own functions and variables.
type uses struct {
	// mentioned has the functions that code refers to, and escaped those with callers that no instruction shows.
	mentioned, escaped map[*ssa.Function]bool
	// calls has the plain calls of each function, and values those that are used in any other way too.
	calls  map[*ssa.Function][]*ssa.CallCommon
	values map[*ssa.Function]bool
	// foreign has the variables that cgo's code refers to.
	foreign map[*ssa.Global]bool
	// linked has the names that assembly or the linker refers to. If unreadable is set, it may be any.
	linked     map[string]bool
	unreadable bool
}

func (p *lowerer) findUses() *uses {
	u := &uses{
		mentioned: map[*ssa.Function]bool{}, escaped: map[*ssa.Function]bool{}, values: map[*ssa.Function]bool{},
		calls: map[*ssa.Function][]*ssa.CallCommon{}, foreign: map[*ssa.Global]bool{}, linked: map[string]bool{},
	}
	u.readDirectives(p.source.Files)
	u.readAssembly(p.source)
	for _, f := range p.program.all {
		for user, v := range mentions(f) {
			if callee, ok := v.(*ssa.Function); ok {
				u.add(user, callee)
			}
		}
		for instr := range code.Instructions(f) {
			if call, ok := instr.(*ssa.Call); ok {
				for _, method := range p.program.callee(call.Common()).methods {
					u.add(nil, method)
				}
			}
		}
		for _, site := range p.program.deferred(f) {
			if callee := site.Common().StaticCallee(); callee != nil {
				u.escaped[code.Declared(callee)] = true
			}
		}
	}
	for _, f := range p.program.glue {
		u.addForeign(f)
	}
	return u
}

func (u *uses) add(user ssa.Instruction, f *ssa.Function) {
	u.mentioned[code.Declared(f)] = true
	if site, ok := user.(ssa.CallInstruction); ok && !slices.Contains(site.Common().Args, ssa.Value(f)) && code.Declared(f) == f {
		u.calls[f] = append(u.calls[f], site.Common())
	} else {
		u.values[code.Declared(f)] = true
	}
}

// callsOf returns the calls of f, and whether nothing else can run it.
func (p *lowerer) callsOf(f *ssa.Function) ([]*ssa.CallCommon, bool) {
	return p.uses.calls[f], !p.uses.values[f] && !p.program.members[f].hidden && p.visibility(f) == cfg.Internal
}

// addForeign notes what a function that is not lowered refers to.
func (u *uses) addForeign(f *ssa.Function) {
	for _, v := range mentions(f) {
		switch v := v.(type) {
		case *ssa.Global:
			u.foreign[v] = true
		case *ssa.Function:
			u.escaped[code.Declared(v)] = true
		}
	}
	for _, literal := range f.AnonFuncs {
		u.addForeign(literal)
	}
}

// mentions yields the functions and the package-level variables among the operands in f, with their users.
func mentions(f *ssa.Function) iter.Seq2[ssa.Instruction, ssa.Value] {
	return func(yield func(ssa.Instruction, ssa.Value) bool) {
		var operands []*ssa.Value
		for instr := range code.Instructions(f) {
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				switch (*operand).(type) {
				case *ssa.Global, *ssa.Function:
					if !yield(instr, *operand) {
						return
					}
				}
			}
		}
	}
}

func (u *uses) isLinked(name string) bool { return u.unreadable || u.linked[name] }

func (u *uses) readDirectives(files []*ast.File) {
	for _, file := range files {
		for _, group := range file.Comments {
			for _, comment := range group.List {
				u.readDirective(comment.Text)
			}
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Doc != nil && slices.ContainsFunc(f.Doc.List, isExportDirective) {
				u.linked[f.Name.Name] = true
			}
		}
	}
}

// readDirective notes both names of a link, since the second may be of this package too.
func (u *uses) readDirective(text string) {
	if !strings.HasPrefix(text, "//go:linkname") {
		return
	}
	for _, name := range strings.Fields(text)[1:] {
		u.linked[name[strings.LastIndexByte(name, '.')+1:]] = true
	}
}

func isExportDirective(c *ast.Comment) bool {
	return strings.HasPrefix(c.Text, "//export ") || strings.HasPrefix(c.Text, "//go:wasmexport ")
}

// readAssembly notes every name that follows a middle dot.
func (u *uses) readAssembly(source *loader.Source) {
	for _, name := range source.OtherFiles {
		if !slices.Contains([]string{".s", ".S", ".h"}, filepath.Ext(name)) {
			continue
		}
		text, err := source.Overlay.ReadFile(name)
		u.unreadable = u.unreadable || err != nil
		for _, rest := range bytes.Split(text, []byte("·"))[1:] {
			end := bytes.IndexFunc(rest, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
			if end >= 0 {
				u.linked[string(rest[:end])] = true
			}
		}
	}
}

// findEntry accepts "F", "T.M" and "(*T).M", with or without the package's name or path.
func (p *lowerer) findEntry() *ssa.Function {
	plain := strings.NewReplacer("(", "", ")", "", "*", "")
	wanted := plain.Replace(p.options.Entry)
	if wanted == "" {
		return nil
	}
	for _, f := range p.program.declared {
		name := plain.Replace(f.RelString(p.pkg.Pkg))
		if slices.Contains([]string{name, p.pkg.Pkg.Name() + "." + name, p.pkg.Pkg.Path() + "." + name}, wanted) {
			return f
		}
	}
	return nil
}

// visibility says who may call f.
func (p *lowerer) visibility(f *ssa.Function) cfg.Visibility {
	u := p.uses
	if p.program.members[f].hidden {
		return cfg.Internal
	}
	hidden := p.hasHiddenCallers(f)
	started := f == p.pkg.Func("init") || p.pkg.Pkg.Name() == "main" && f == p.pkg.Func("main")
	switch {
	case f == p.entry && !hidden:
		return cfg.Exported
	case p.entry != nil && (hidden || f == p.pkg.Func("init")):
		return cfg.Escaped
	case p.entry == nil && (started || isPublic(f)):
		// No counterexample may start here if the entry is elsewhere, or with arguments that fit no one instance.
		if p.options.Entry != "" || hasIntegerParameter(f) {
			return cfg.Escaped
		}
		return cfg.Exported
	case hidden || p.entry == nil && !u.mentioned[f]:
		return cfg.Escaped
	case IsOpaque(p.pkg.Pkg.Path()) && f.Parent() == nil:
		return cfg.Escaped // the compiler and the linker call into these packages by name
	}
	return cfg.Internal
}

// hasHiddenCallers reports whether code that does not name f may call it.
func (p *lowerer) hasHiddenCallers(f *ssa.Function) bool {
	// Other packages can put a value into an interface that has an unexported method, too.
	isDispatched := f.Signature.Recv() != nil && (isExported(f) || p.program.dispatched[f.Object().Id()]) && !p.isPrivate(f)
	return p.uses.escaped[f] || f.Parent() == nil && p.uses.isLinked(f.Name()) || isDispatched
}

// isPublic reports whether another package can name f.
func isPublic(f *ssa.Function) bool {
	receiver := shape.Receiver(f.Signature)
	return isExported(f) && (receiver == nil || receiver.Exported())
}

// hasIntegerParameter reports whether f has a type parameter that admits integers of several types.
func hasIntegerParameter(f *ssa.Function) bool {
	for parameter := range f.TypeParams().TypeParams() {
		if shape.Is(parameter, types.IsInteger) && shape.Core(parameter) == nil {
			return true
		}
	}
	return false
}
