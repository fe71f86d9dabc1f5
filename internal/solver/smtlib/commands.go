package smtlib

import (
	"strconv"
	"strings"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

type command struct {
	run      func(in *interpreter, e sexp.Expr, args []sexp.Expr) error
	min, max int // arguments
	effect   effect
}

// An effect says what is lost when a command fails.
type effect uint8

const (
	configures effect = iota
	declares
	constrains
	inquires
)

// commandNamed returns a command. For an unknown one it returns only the effect that it may have.
func commandNamed(name string) command {
	switch name {
	case "assert":
		return command{(*interpreter).assert, 1, 1, constrains}
	case "assert-soft":
		return command{(*interpreter).assertSoft, 1, many, constrains}
	case "maximize", "minimize":
		return command{(*interpreter).addObjective, 1, many, constrains}
	case "declare-const":
		return command{(*interpreter).declareConst, 2, 2, declares}
	case "declare-fun":
		return command{(*interpreter).declareFun, 3, 3, declares}
	case "define-const":
		return command{(*interpreter).defineConst, 3, 3, declares}
	case "define-fun":
		return command{(*interpreter).defineFun, 4, 4, declares}
	case "declare-sort":
		return command{(*interpreter).declareSort, 1, 2, declares}
	case "define-sort":
		return command{(*interpreter).defineSort, 3, 3, declares}
	case "push":
		return command{(*interpreter).push, 0, 1, configures}
	case "pop":
		return command{(*interpreter).pop, 0, 1, configures}
	case "reset":
		return command{(*interpreter).reset, 0, 0, configures}
	case "reset-assertions":
		return command{(*interpreter).resetAssertions, 0, 0, configures}
	case "set-logic":
		return command{(*interpreter).setLogic, 1, 1, configures}
	case "set-option":
		return command{(*interpreter).setOption, 2, 2, configures}
	case "set-info":
		return command{(*interpreter).setInfo, 1, many, configures}
	case "exit":
		return command{(*interpreter).exit, 0, 0, configures}
	}
	return inquiryNamed(name)
}

func inquiryNamed(name string) command {
	switch name {
	case "check-sat":
		return command{(*interpreter).checkSat, 0, many, inquires}
	case "check-sat-assuming":
		return command{(*interpreter).checkSatAssuming, 1, 1, inquires}
	case "check-sat-using":
		return command{(*interpreter).checkSatUsing, 1, many, inquires}
	case "simplify":
		return command{(*interpreter).simplify, 1, many, inquires}
	case "get-model":
		return command{(*interpreter).getModel, 0, 0, inquires}
	case "get-value":
		return command{(*interpreter).getValue, 1, 1, inquires}
	case "eval":
		return command{(*interpreter).eval, 1, many, inquires}
	case "get-assignment":
		return command{(*interpreter).getAssignment, 0, 0, inquires}
	case "get-objectives":
		return command{(*interpreter).getObjectives, 0, 0, inquires}
	case "get-unsat-core", "get-unsat-assumptions":
		return command{(*interpreter).getUnsatCore, 0, 0, inquires}
	case "get-assertions":
		return command{(*interpreter).getAssertions, 0, 0, inquires}
	case "get-info":
		return command{(*interpreter).getInfo, 1, 1, inquires}
	case "get-option":
		return command{(*interpreter).getOption, 1, 1, inquires}
	case "echo":
		return command{(*interpreter).echo, 1, 1, inquires}
	}
	switch verb, _, _ := strings.Cut(name, "-"); verb {
	case "declare", "define":
		return command{effect: declares}
	case "assert", "include", "rule":
		return command{effect: constrains}
	}
	return command{effect: inquires}
}

func (in *interpreter) declareConst(_ sexp.Expr, args []sexp.Expr) error {
	return in.declareConstant(args[0], args[1])
}

func (in *interpreter) defineConst(_ sexp.Expr, args []sexp.Expr) error {
	return in.defineFunction(args[0], nil, args[1], args[2])
}

func (in *interpreter) defineFun(_ sexp.Expr, args []sexp.Expr) error {
	if err := checkPairs(args[1], "(name sort)"); err != nil {
		return err
	}
	return in.defineFunction(args[0], args[1].Items(), args[2], args[3])
}

func (in *interpreter) assert(_ sexp.Expr, args []sexp.Expr) error {
	formula, err := in.termOfSort(args[0], term.Bool)
	if err != nil {
		return err
	}
	if name, ok := nameOf(args[0]); ok && in.options.produceCores && !in.readOnly {
		in.tracked = append(in.tracked, labeled{name.String(), formula})
	} else {
		in.problem.Assert(formula)
	}
	if in.options.produceAssertions {
		in.texts = append(in.texts, args[0].String())
	}
	return nil
}

// attributes calls visit for each keyword, with the expression after it if that is no keyword.
func attributes(args []sexp.Expr, visit func(key sexp.Expr, value *sexp.Expr) error) error {
	for len(args) > 0 {
		key, value := args[0], (*sexp.Expr)(nil)
		if key.Kind() != sexp.Keyword {
			return key.Errorf("expected a keyword, found %s", brief(key))
		}
		if args = args[1:]; len(args) > 0 && args[0].Kind() != sexp.Keyword {
			value, args = &args[0], args[1:]
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (in *interpreter) assertSoft(_ sexp.Expr, args []sexp.Expr) error {
	formula, err := in.termOfSort(args[0], term.Bool)
	if err != nil {
		return err
	}
	weight, group := num.R(1), ""
	err = attributes(args[1:], func(key sexp.Expr, value *sexp.Expr) (err error) {
		switch name := key.Text(); {
		case value != nil && name == ":id":
			group = value.String()
		case value != nil && (name == ":weight" || name == ":dweight"):
			weight, err = in.weight(*value)
		default:
			err = refuse(key, "attribute %s of assert-soft", key)
		}
		return err
	})
	if err == nil {
		in.problem.AssertSoft(group, maxsmt.Soft{Formula: formula, Weight: weight})
	}
	return err
}

func (in *interpreter) weight(e sexp.Expr) (num.Rat, error) {
	t, err := in.termOfSort(e, term.Real)
	if err != nil {
		return num.Rat{}, err
	}
	v, constant := in.store.Value(t)
	if !constant {
		return v, refuse(e, "a weight that is not a constant")
	}
	return v, nil
}

func (in *interpreter) addObjective(e sexp.Expr, args []sexp.Expr) error {
	t, err := in.term(args[0])
	if err != nil {
		return err
	}
	if sort := in.store.Sort(t); !sort.IsArith() && !sort.IsBitVec() {
		return args[0].Errorf("an objective must be an Int, a Real or a bit-vector")
	}
	objective := driver.Objective{Name: args[0].String(), Term: t, Minimize: item(e, 0).Is("minimize")}
	err = attributes(args[1:], func(key sexp.Expr, value *sexp.Expr) error {
		switch name := key.Text(); {
		case name == ":signed" && (value == nil || value.Is("true") || value.Is("false")):
			objective.Signed = value == nil || value.Is("true")
		case name == ":id" && value != nil:
			objective.Name = value.String()
		default:
			return refuse(key, "attribute %s of %s", key, item(e, 0))
		}
		return nil
	})
	if err == nil {
		in.problem.AddObjective(objective)
	}
	return err
}

func levels(args []sexp.Expr) (int64, error) {
	if len(args) == 0 {
		return 1, nil
	}
	n, err := strconv.ParseUint(args[0].Text(), 10, 32)
	if err != nil || args[0].Kind() != sexp.Numeral {
		return 0, args[0].Errorf("expected a number of levels, found %s", brief(args[0]))
	}
	return int64(n), nil
}

func (in *interpreter) push(_ sexp.Expr, args []sexp.Expr) error {
	n, err := levels(args)
	if n > 0 {
		in.open(n)
	}
	return err
}

// open starts one scope for n levels, of which all but the innermost are empty.
func (in *interpreter) open(n int64) {
	saved := in.scope
	saved.declarations, saved.tracked, saved.texts, saved.levels = len(in.declarations), len(in.tracked), len(in.texts), n
	in.outer = append(in.outer, saved)
	in.depth += n
	in.problem.Push()
	in.answer = nil
}

func (in *interpreter) pop(e sexp.Expr, args []sexp.Expr) error {
	n, err := levels(args)
	if n > in.depth {
		return e.Errorf("cannot pop %d levels: only %d are open", n, in.depth)
	}
	for n > 0 {
		in.scope, in.outer = in.outer[len(in.outer)-1], in.outer[:len(in.outer)-1]
		in.depth -= in.scope.levels
		in.forget(in.scope.declarations)
		in.tracked, in.texts, in.answer = in.tracked[:in.scope.tracked], in.texts[:in.scope.texts], nil
		in.problem.Pop()
		if n -= in.scope.levels; n < 0 {
			in.open(-n)
		}
	}
	return err
}

// resetAssertions keeps the declarations of the outermost scope, as Z3 does.
func (in *interpreter) resetAssertions(sexp.Expr, []sexp.Expr) error {
	if len(in.outer) > 0 {
		in.forget(in.outer[0].declarations)
	}
	in.problem.Close()
	in.problem = driver.New(in.store, in.config.Solver)
	in.scope.lostConstraint = false
	in.outer, in.depth, in.tracked, in.texts, in.answer = nil, 0, nil, nil, nil
	return nil
}

// reset keeps the options, as Z3 does: clients set them once and expect them to last.
func (in *interpreter) reset(e sexp.Expr, args []sexp.Expr) error {
	if !in.readOnly {
		in.store = term.NewStore()
	}
	kept := in.settings
	in.elaborator = newElaborator(in.store, in.reader)
	in.settings, in.scope, in.outer = kept, scope{}, nil
	return in.resetAssertions(e, args)
}

func (in *interpreter) exit(sexp.Expr, []sexp.Expr) error {
	in.exited = true
	return nil
}
