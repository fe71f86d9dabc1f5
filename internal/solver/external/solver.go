// Package external lets another program answer queries, over SMT-LIB on its standard streams.
//
// The program is trusted as little as possible. It must first answer two known questions, each of
// its models is checked, and so is each unsat against its last model. Beyond that, an unsat has to
// be believed.
package external

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pincer/pincer/internal/solver/backend"
	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/solver/sat"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

const (
	// DefaultPatience is how long a solver may take over one reply before it counts as hung.
	DefaultPatience  = 20 * time.Second
	greetingPatience = 5 * time.Second
	stepsPerQuery    = 10_000
)

// Command says how to run a solver.
type Command struct {
	Args     []string      // the program and its arguments
	Patience time.Duration // 0 for the default
}

// SplitCommand splits a command line at spaces outside single or double quotes. No shell is involved.
func SplitCommand(line string) ([]string, error) {
	var args []string
	var quote rune
	inWord := false
	for _, c := range line {
		if quote == 0 && (c == ' ' || c == '\t') {
			inWord = false
			continue
		}
		if !inWord {
			args, inWord = append(args, ""), true
		}
		switch {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		default:
			args[len(args)-1] += string(c)
		}
	}
	switch {
	case quote != 0:
		return nil, fmt.Errorf("a %c is not closed", quote)
	case len(args) == 0:
		return nil, errors.New("the command is empty")
	}
	return args, nil
}

// Solver is an incremental solver in another process, which starts with the first query.
type Solver struct {
	store   *term.Store
	command Command
	process *process
	err     error

	printer    *term.Printer
	unsent     strings.Builder
	assertions []term.Term
	vars       []term.Term // all that have been declared
	seen       term.Map[bool]
	model      *term.Model
	core       []term.Term
}

// New returns a solver that will run the command. Close it after use.
func New(store *term.Store, command Command) *Solver {
	command.Patience = cmp.Or(command.Patience, DefaultPatience)
	return &Solver{store: store, command: command, printer: store.NewPrinter()}
}

// Close ends the process.
func (s *Solver) Close() {
	if s.process != nil {
		s.process.stop()
	}
}

// Err returns how the program has failed, if it has. Every query then answers Unknown.
func (s *Solver) Err() error {
	if s.err == nil || errors.Is(s.err, errCanceled) {
		return nil
	}
	return fmt.Errorf("the outside solver %s %w", s.command.Args[0], s.err)
}

// Assert adds a formula for good.
func (s *Solver) Assert(formula term.Term) {
	s.assertions = append(s.assertions, formula)
	fmt.Fprintf(&s.unsent, "(assert %s)\n", s.define(formula))
}

// define queues the declarations and definitions that a term needs, and returns its spelling.
func (s *Solver) define(t term.Term) string {
	s.store.PostOrder(t, s.seen.Get, func(u term.Term) {
		s.seen.Set(u, true)
		if s.store.Kind(u) == term.Var {
			s.vars = append(s.vars, u)
		}
	})
	commands, expression := s.printer.Print(t)
	s.unsent.WriteString(commands)
	return expression
}

// Model returns a model after Check has answered Sat.
func (s *Solver) Model() *term.Model { return s.model }

// Core returns, after Check has answered Unsat, assumptions that contradict the assertions.
func (s *Solver) Core() []term.Term { return s.core }

// Check decides whether the assumptions can hold together with the assertions.
func (s *Solver) Check(b *budget.Budget, assumptions ...term.Term) sat.Status {
	if s.err == nil && s.process == nil {
		s.err = s.greet(b)
	}
	if s.err != nil || !b.Spend(stepsPerQuery) {
		return sat.Unknown
	}
	var status sat.Status
	if status, s.err = s.query(b, assumptions); s.err != nil {
		s.Close()
		return sat.Unknown
	}
	return status
}

// greet starts the program and tries it on true and on false.
func (s *Solver) greet(b *budget.Budget) (err error) {
	if s.process, err = start(s.command.Args); err != nil {
		return err
	}
	for _, test := range [...]struct{ commands, want string }{
		{"(set-option :produce-models true)\n(set-option :produce-unsat-cores true)\n(set-logic ALL)\n(check-sat)", "sat"},
		{"(push 1)\n(assert false)\n(check-sat)\n(pop 1)", "unsat"},
	} {
		reply, err := s.process.ask(b, min(s.command.Patience, greetingPatience), test.commands)
		if err != nil {
			return err
		}
		if !reply.Is(test.want) {
			s.Close()
			return unexpected(reply, test.want)
		}
	}
	return nil
}

func unexpected(reply sexp.Expr, want string) error {
	return fmt.Errorf("answered %.100q where %s was expected", reply.String(), want)
}

const labelPrefix = "?a!"

func (s *Solver) query(b *budget.Budget, assumptions []term.Term) (sat.Status, error) {
	var scope strings.Builder
	for i, a := range assumptions {
		fmt.Fprintf(&scope, "(assert (! %s :named %s%d))\n", s.define(a), labelPrefix, i)
	}
	reply, err := s.process.ask(b, s.command.Patience, s.unsent.String()+"(push 1)\n"+scope.String()+"(check-sat)")
	s.unsent.Reset()
	s.unsent.WriteString("(pop 1)\n")
	switch {
	case err != nil:
		return sat.Unknown, err
	case reply.Is("sat"):
		return s.fetchModel(b, assumptions)
	case reply.Is("unsat"):
		return sat.Unsat, s.fetchCore(b, assumptions)
	case reply.Is("unknown") || reply.Is("timeout"):
		return sat.Unknown, nil
	}
	return sat.Unknown, unexpected(reply, "sat, unsat or unknown")
}

func (s *Solver) satisfied(m *term.Model, assumptions []term.Term) bool {
	return backend.Satisfies(m, assumptions) && backend.Satisfies(m, s.assertions)
}

func (s *Solver) fetchModel(b *budget.Budget, assumptions []term.Term) (sat.Status, error) {
	m := s.store.NewModel()
	if len(s.vars) > 0 {
		names := make([]string, len(s.vars))
		for i, v := range s.vars {
			names[i] = term.Symbol(s.store.Name(v))
		}
		reply, err := s.process.ask(b, s.command.Patience, "(get-value ("+strings.Join(names, " ")+"))")
		if err != nil {
			return sat.Unknown, err
		}
		if reply.Len() != len(s.vars) {
			return sat.Unknown, unexpected(reply, "a model")
		}
		for i, pair := range reply.Items() {
			if pair.Len() != 2 {
				return sat.Unknown, unexpected(pair, "a name and a value")
			}
			e := pair.Items()[1]
			if items := e.Items(); len(items) > 0 && items[0].Is("root-obj") {
				return sat.Unknown, nil // an irrational model is no fault, but cannot be used
			}
			value, ok := readValue(e, s.store.Sort(s.vars[i]))
			if !ok {
				return sat.Unknown, unexpected(e, "a value of sort "+s.store.Sort(s.vars[i]).String())
			}
			m.Set(s.vars[i], value)
		}
	}
	if !s.satisfied(m, assumptions) {
		return sat.Unknown, errors.New("gave a model that does not satisfy the query")
	}
	s.model = m
	return sat.Sat, nil
}

// fetchCore falls back on all assumptions if the program has no cores.
func (s *Solver) fetchCore(b *budget.Budget, assumptions []term.Term) error {
	s.core = slices.Clone(assumptions)
	if len(assumptions) > 1 {
		reply, err := s.process.ask(b, s.command.Patience, "(get-unsat-core)")
		if err != nil {
			return err
		}
		if core, ok := readCore(reply, assumptions); ok {
			s.core = core
		}
	}
	if s.model != nil && s.satisfied(s.model, s.core) {
		return errors.New("answered unsat to a query that its own model satisfies")
	}
	return nil
}

func readCore(reply sexp.Expr, assumptions []term.Term) (core []term.Term, ok bool) {
	for label := range reply.All() {
		digits, prefixed := strings.CutPrefix(label.Text(), labelPrefix)
		i, err := strconv.ParseUint(digits, 10, 31)
		if !prefixed || err != nil || int(i) >= len(assumptions) {
			return nil, false
		}
		core = append(core, assumptions[i])
	}
	return core, reply.Kind() == sexp.List
}

// readValue reads a Boolean or a number.
func readValue(e sexp.Expr, sort term.Sort) (num.Rat, bool) {
	if sort == term.Bool {
		if e.Is("true") {
			return num.R(1), true
		}
		return num.R(0), e.Is("false")
	}
	const deepest = 3 // as in (- (/ (- 1) 2))
	v, ok := readNumber(e, deepest)
	return v, ok && (sort == term.Real || v.IsInt())
}

func readNumber(e sexp.Expr, depth int) (num.Rat, bool) {
	switch items := e.Items(); {
	case e.Kind() != sexp.List:
		return num.ParseRat(e.Text())
	case depth > 0 && len(items) == 2 && items[0].Is("-"):
		v, ok := readNumber(items[1], depth-1)
		return v.Neg(), ok
	case depth > 0 && len(items) == 3 && items[0].Is("/"):
		top, okTop := readNumber(items[1], depth-1)
		if bottom, ok := readNumber(items[2], depth-1); ok && okTop && !bottom.IsZero() {
			return top.Quo(bottom), true
		}
	}
	return num.Rat{}, false
}
