package goaudit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/pincer/pincer/internal/oracle/claim"
	"github.com/pincer/pincer/report"
)

// Why a check is not instrumented.
const (
	static     = "the compiler decides it"
	impure     = "an operand cannot be evaluated twice"
	notInteger = "not all instances have an integer there"
)

// An instrument adds an assertion with the ID that some code gives, or returns the reason why it cannot.
type instrument func(id string) (omission string)

// check instruments the checks that the report has at a node. Those that are not proved
// get the ID 0, and still fail in their turn, on which the proof of a later one may rest.
func (f *file) check(node ast.Node) {
	switch node := node.(type) {
	case *ast.IndexExpr:
		f.at(report.Index, node.Lbrack, func(id string) string { return f.index(id, node) })
	case *ast.SliceExpr:
		f.at(report.Index, node.Lbrack, func(id string) string { return f.slice(id, node) })
	case *ast.BinaryExpr:
		f.operator(node.Op, node.OpPos, node.Y)
	case *ast.AssignStmt:
		f.operator(node.Tok, node.Pos(), node.Rhs[0])
		f.operator(node.Tok, node.TokPos, node.Rhs[0])
	case *ast.CallExpr:
		f.at(report.Conversion, node.Lparen, func(id string) string { return f.conversion(id, node) })
		f.at(report.Panic, node.Lparen, func(id string) string { return f.around(id, "Panic", node.Args[0], "") })
		if f.TypesInfo.Types[node.Fun].IsType() {
			length := fmt.Sprintf("len(audit_.Zero[%s]())", types.ExprString(node.Fun))
			f.at(report.Index, node.Lparen, func(id string) string { return f.around(id, "Long", node.Args[0], ", "+length) })
		} else {
			f.at(report.Index, node.Lparen, func(id string) string { return f.ascending(id, node.Args[1:], "audit_.MaxInt", static) })
		}
	}
}

func (f *file) at(kind report.Kind, pos token.Pos, add instrument) {
	proof, reported := f.checks[f.place(string(kind), pos)]
	site := f.take(claim.Requires(kind), pos)
	switch {
	case site != nil:
		f.conditional(site, pos, add)
	case proof != nil:
		proof.Instrument()
		proof.Omit(add(strconv.Itoa(proof.ID)))
	case reported && kind != report.Conversion && kind != report.Panic:
		add("0")
	}
}

func (f *file) around(id string, function string, operand ast.Expr, more string) string {
	f.wrap(operand, fmt.Sprintf(" audit_.%s(%s, ", function, id), more+")")
	return ""
}

func (f *file) index(id string, e *ast.IndexExpr) string {
	length, omission := f.measure("len", e.X)
	if omission != "" {
		return omission
	}
	return f.ascending(id, []ast.Expr{e.Index}, length+"-1", f.staticFor(e.X))
}

func (f *file) slice(id string, e *ast.SliceExpr) string {
	builtin := "cap"
	if e.High == nil || always(f.TypesInfo.TypeOf(e.X), types.IsString) {
		builtin = "len"
	}
	limit, omission := f.measure(builtin, e.X)
	bounds := slices.DeleteFunc([]ast.Expr{e.Low, e.High, e.Max}, func(bound ast.Expr) bool { return bound == nil })
	if len(bounds) == 0 {
		return static
	} else if omission != "" {
		return omission
	}
	return f.ascending(id, bounds, limit, f.staticFor(e.X))
}

// staticFor returns the reason to leave constant indexes into x alone, if there is one.
func (f *file) staticFor(x ast.Expr) string {
	if _, isArray := pointee(f.TypesInfo.TypeOf(x)).(*types.Array); isArray || f.isConstant(x) {
		return static
	}
	return ""
}

// measure returns code for the length or the capacity of x.
func (f *file) measure(builtin string, x ast.Expr) (code, omission string) {
	if array, ok := pointee(f.TypesInfo.TypeOf(x)).(*types.Array); ok {
		return fmt.Sprint(array.Len()), ""
	}
	code = builtin + "(" + types.ExprString(x) + ")"
	switch _, isParameter := types.Unalias(f.TypesInfo.TypeOf(x)).(*types.TypeParam); {
	case !f.isPure(x):
		return "", impure
	case f.isRedeclared(builtin, x.Pos()):
		return "", redeclared
	case isParameter:
		if _, err := f.evaluate(x.Pos(), code); err != nil {
			return "", "not all instances have a capacity"
		}
	}
	return code, ""
}

// ascending asserts that bounds ascend from 0 to a limit, unless all are constant and there is a reason ifConstant.
func (f *file) ascending(id string, bounds []ast.Expr, limit, ifConstant string) string {
	if ifConstant != "" && !slices.ContainsFunc(bounds, func(e ast.Expr) bool { return !f.isConstant(e) }) {
		return ifConstant
	}
	if slices.ContainsFunc(bounds[:len(bounds)-1], func(e ast.Expr) bool { return !f.isPure(e) }) {
		return impure
	}
	low := "0"
	for _, bound := range bounds {
		f.around(id, "Within", bound, ", "+low+", "+limit)
		if f.isConstant(bound) {
			f.wrap(bound, "audit_.Int(", ")") // it may be written as 1e3
		}
		low = "audit_.Int(" + types.ExprString(bound) + ")"
	}
	return ""
}

func (f *file) operator(op token.Token, pos token.Pos, right ast.Expr) {
	kind, function := report.Division, "Divisor"
	switch op {
	case token.QUO, token.REM, token.QUO_ASSIGN, token.REM_ASSIGN:
	case token.SHL, token.SHR, token.SHL_ASSIGN, token.SHR_ASSIGN:
		kind, function = report.Shift, "Amount"
	default:
		return
	}
	f.at(kind, pos, func(id string) string {
		switch {
		case f.isConstant(right):
			return static
		case !always(f.TypesInfo.TypeOf(right), types.IsInteger):
			return notInteger
		case f.isUntyped(right):
			return "an operand takes its type from the operation"
		}
		return f.around(id, function, right, "")
	})
}

func (f *file) conversion(id string, call *ast.CallExpr) string {
	if !always(f.TypesInfo.TypeOf(call), types.IsInteger) || !always(f.TypesInfo.TypeOf(call.Args[0]), types.IsInteger) {
		return notInteger
	}
	if f.isConstant(call.Args[0]) {
		return static
	}
	f.wrap(call.Fun, " audit_.Convert[", "]")
	f.insert(call.Lparen+1, "%s, ", id)
	return ""
}

// isUntyped reports whether e may be like 1<<n, whose type depends on where it stands.
func (f *file) isUntyped(e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return f.isUntyped(e.X)
	case *ast.BinaryExpr:
		return f.isUntyped(e.X) && (e.Op == token.SHL || e.Op == token.SHR || f.isUntyped(e.Y))
	case *ast.CallExpr:
		return false
	}
	return f.isConstant(e)
}

// isPure reports whether e can be evaluated again, and written on one line.
func (f *file) isPure(e ast.Expr) bool {
	for node := range ast.Preorder(e) {
		switch node := node.(type) {
		case *ast.FuncLit, *ast.CompositeLit:
			return false
		case *ast.UnaryExpr:
			if node.Op == token.ARROW {
				return false
			}
		case *ast.CallExpr:
			callee := f.TypesInfo.Types[node.Fun]
			if !callee.IsType() && (!callee.IsBuiltin() || !slices.Contains([]string{"len", "cap", "min", "max"}, types.ExprString(node.Fun))) {
				return false
			}
		}
	}
	return true
}
