package golang

import (
	"bytes"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/golang/memory"
	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

// uses records how the package refers to its own functions and globals.
type uses struct {
	// called has the functions with a call that is lowered as one, escaped those that are used in any other way.
	called, escaped map[*ssa.Function]bool
	// dispatched has the names of the methods that are called through an interface or a method value.
	dispatched map[string]bool
	// linked has the names that assembly or the linker refers to. If unreadable is set, it may be any.
	linked     map[string]bool
	unreadable bool
	// globals has the users of each global that nothing outside the package can name.
	globals map[*ssa.Global][]ssa.Instruction
	// sealed has those of them that no pointer leads to.
	sealed map[string]bool
}

func (p *lowerer) findUses(glue []*ssa.Function) *uses {
	u := &uses{
		called: map[*ssa.Function]bool{}, escaped: map[*ssa.Function]bool{},
		dispatched: map[string]bool{}, linked: map[string]bool{},
		globals: map[*ssa.Global][]ssa.Instruction{}, sealed: map[string]bool{},
	}
	u.readDirectives(p.source.Files)
	u.readAssembly(p.source)
	var operands []*ssa.Value
	for i, f := range slices.Concat(p.functions, glue) {
		for instr := range memory.Instructions(f) {
			if site, ok := instr.(ssa.CallInstruction); ok && site.Common().IsInvoke() {
				u.dispatched[site.Common().Method.Name()] = true
			}
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				p.noteOperand(u, instr, *operand, i < len(p.functions))
			}
		}
	}
	for global, users := range u.globals {
		u.sealed[global.String()] = !slices.ContainsFunc(users, func(user ssa.Instruction) bool { return leaks(user, global) })
	}
	return u
}

func (p *lowerer) noteOperand(u *uses, user ssa.Instruction, operand ssa.Value, lowered bool) {
	var f *ssa.Function
	switch v := operand.(type) {
	case *ssa.Global:
		if v.Pkg == p.pkg && (!token.IsExported(v.Name()) || p.pkg.Pkg.Name() == "main" && p.options.Entry != "") && !u.isLinked(v.Name()) {
			u.globals[v] = append(u.globals[v], user)
		}
		return
	case *ssa.MakeClosure:
		f = v.Fn.(*ssa.Function)
	case *ssa.Function:
		f = memory.Declared(v)
	default:
		return
	}
	if object, ok := f.Object().(*types.Func); ok && object.Signature().Recv() != nil && f.Synthetic != "" && f.Blocks != nil {
		u.dispatched[object.Name()] = true // f wraps the method
	}
	if closure, ok := user.(*ssa.MakeClosure); ok && closure.Fn == operand {
		return // the closure's own users count
	}
	if site, ok := user.(*ssa.Call); ok && lowered && p.ownCallee(site) == f && p.memory.OnlyCalls(site.Common(), operand) {
		u.called[f] = true
	} else {
		u.escaped[f] = true
	}
}

// leaks reports whether user may hand on a pointer into what address points to.
func leaks(user ssa.Instruction, address ssa.Value) bool {
	switch user := user.(type) {
	case *ssa.UnOp:
		return false
	case *ssa.Store:
		return user.Val == address
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return !allUsers(user.(ssa.Value), func(next ssa.Instruction, v ssa.Value) bool { return !leaks(next, v) })
	}
	return true
}

func allUsers(v ssa.Value, holds func(ssa.Instruction, ssa.Value) bool) bool {
	for user := range memory.Users(v) {
		if !holds(user, v) {
			return false
		}
	}
	return true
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

// isCgoGlue reports whether cgo made up the whole file.
func isCgoGlue(file *ast.File) bool {
	return slices.ContainsFunc(file.Decls, func(decl ast.Decl) bool {
		f, ok := decl.(*ast.FuncDecl)
		return ok && f.Name.Name == "_Cgo_ptr"
	})
}

// findEntry accepts "F", "T.M" and "(*T).M", with or without the package's name or path.
func (p *lowerer) findEntry() *ssa.Function {
	plain := strings.NewReplacer("(", "", ")", "", "*", "")
	wanted := plain.Replace(p.options.Entry)
	if wanted == "" {
		return nil
	}
	for _, f := range p.functions {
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
	isMethod := f.Signature.Recv() != nil
	hidden := u.escaped[f] || f.Parent() == nil && u.isLinked(f.Name()) || isMethod && (isExported(f) || u.dispatched[f.Name()])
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
	case hidden || p.entry == nil && !u.called[f]:
		return cfg.Escaped
	case IsOpaque(p.pkg.Pkg.Path()) && f.Parent() == nil:
		return cfg.Escaped // the compiler and the linker call into these packages by name
	}
	return cfg.Internal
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
