package vm

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/code"
	"github.com/pincer/pincer/internal/refute/search"
)

// A survey says which of the subject's code matters to the targets. It only steers the search.
type survey struct {
	targets map[ssa.Instruction]int
	// leading has the functions that may lead to a target, and changing those that may change what their callers see.
	leading, changing map[*ssa.Function]bool
}

// A call through an interface goes to a node for the method's name, and that of a function value to one for all of them.
type callNode struct {
	f    *ssa.Function
	name string
}

func newSurvey(subject *Code, task search.Task) *survey {
	s := &survey{targets: map[ssa.Instruction]int{}}
	callers := map[callNode][]callNode{}
	var leading, changing []callNode
	for _, f := range subject.functions() {
		from := callNode{f: f}
		if f.Signature.Recv() != nil {
			callers[from] = append(callers[from], callNode{name: f.Name()})
		}
		for instr := range code.Instructions(f) {
			if target, ok := targetOf(subject, task, instr); ok {
				s.targets[instr], leading = target, append(leading, from)
			}
			if changes(instr) {
				changing = append(changing, from)
			}
			link(instr, func(to, by callNode) { callers[to] = append(callers[to], by) })
		}
	}
	s.leading, s.changing = withCallers(leading, callers), withCallers(changing, callers)
	return s
}

// link tells of each callee of an instruction, and of each function that it hands to unknown callers.
func link(instr ssa.Instruction, edge func(to, by callNode)) {
	from, values := callNode{f: instr.Parent()}, callNode{name: "()"}
	site, isCall := instr.(ssa.CallInstruction)
	if isCall && site.Common().IsInvoke() {
		edge(callNode{name: site.Common().Method.Name()}, from)
	} else if isCall && site.Common().StaticCallee() == nil && code.Builtin(site.Common()) == "" {
		edge(values, from)
	}
	if box, ok := instr.(*ssa.MakeInterface); ok {
		for method := range from.f.Prog.MethodSets.MethodSet(box.X.Type()).Methods() {
			if object := method.Obj().(*types.Func); object.Pkg() == code.Outermost(from.f).Pkg.Pkg {
				edge(callNode{f: from.f.Prog.FuncValue(object.Origin())}, from)
			}
		}
	}
	for _, operand := range instr.Operands(nil) {
		if f, ok := (*operand).(*ssa.Function); ok {
			if object, ok := f.Object().(*types.Func); ok && object.Pkg() == code.Outermost(from.f).Pkg.Pkg && f.Parent() == nil {
				f = from.f.Prog.FuncValue(object.Origin())
			}
			if edge(callNode{f: f}, from); !isCall || operand != &site.Common().Value {
				edge(callNode{f: f}, values)
			}
		}
	}
}

func changes(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Store:
		address := instr.Addr
		if element, ok := address.(*ssa.IndexAddr); ok {
			address = element.X
		} else if field, ok := address.(*ssa.FieldAddr); ok {
			address = field.X
		}
		_, isOwn := address.(*ssa.Alloc)
		return !isOwn
	case *ssa.MapUpdate:
		return true
	case *ssa.Call: // as of a method of a buffer
		callee := instr.Call.StaticCallee()
		return callee != nil && callee.Blocks == nil && callee.Signature.Recv() != nil
	}
	return false
}

func withCallers(nodes []callNode, callers map[callNode][]callNode) map[*ssa.Function]bool {
	seen, functions := map[callNode]bool{}, map[*ssa.Function]bool{}
	for ; len(nodes) > 0; nodes = nodes[1:] {
		if node := nodes[0]; !seen[node] {
			seen[node], functions[node.f], nodes = true, true, append(nodes, callers[node]...)
		}
	}
	return functions
}

func targetOf(subject *Code, task search.Task, instr ssa.Instruction) (int, bool) {
	kind := checkkind.Index
	switch instr := instr.(type) {
	case *ssa.Index, *ssa.IndexAddr, *ssa.Slice, *ssa.MakeSlice, *ssa.SliceToArrayPointer:
	case *ssa.Panic:
		kind = checkkind.Panic
	case *ssa.BinOp:
		switch instr.Op {
		case token.QUO, token.REM:
			kind = checkkind.Division
		case token.SHL, token.SHR:
			kind = checkkind.Shift
		default:
			return 0, false
		}
	default:
		return 0, false
	}
	if !instr.Pos().IsValid() {
		return 0, false
	}
	return task.Target(kind, subject.Position(instr.Pos()))
}

// Position returns one in the package's source.
func (c *Code) Position(pos token.Pos) cfg.Pos {
	at := c.pkg.Prog.Fset.Position(pos)
	return cfg.Pos{File: at.Filename, Line: int32(at.Line), Column: int32(at.Column)}
}

// functions returns those of the source, with their literals.
func (c *Code) functions() []*ssa.Function {
	var all []*ssa.Function
	for _, name := range c.Types().Scope().Names() {
		switch object := c.Types().Scope().Lookup(name).(type) {
		case *types.Func:
			all = append(all, c.pkg.Prog.FuncValue(object))
		case *types.TypeName:
			if named, ok := object.Type().(*types.Named); ok && !object.IsAlias() {
				for method := range named.Methods() {
					all = append(all, c.pkg.Prog.FuncValue(method))
				}
			}
		}
	}
	for _, s := range c.starters {
		all = append(all, s.Function)
	}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].AnonFuncs...)
	}
	return all
}

// Matters reports whether a call of a function may lead to a target, and whether it may change what
// it is given. A method of an interface or of another package may do both.
func (m *Machine) Matters(f *types.Func) (leads, changes bool) {
	source := m.subject.pkg.Prog.FuncValue(f.Origin())
	if f.Pkg() != m.subject.Types() || source == nil {
		return true, true
	}
	return m.survey.leading[source], m.survey.changing[source]
}

// guards returns the comparisons of f that a target can be reached after only by one of their outcomes.
func (s *survey) guards(f *ssa.Function) map[ssa.Value]bool {
	guards, seen := map[ssa.Value]bool{}, map[*ssa.BasicBlock]bool{}
	for instr := range code.Instructions(f) {
		if _, ok := s.targets[instr]; !ok {
			continue
		}
		for b := instr.Block(); b != nil && !seen[b]; b = b.Idom() {
			if seen[b] = true; len(b.Preds) == 1 {
				if branch, ok := b.Preds[0].Instrs[len(b.Preds[0].Instrs)-1].(*ssa.If); ok {
					guards[branch.Cond] = true
				}
			}
		}
	}
	return guards
}
