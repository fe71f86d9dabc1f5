// Package smtlib runs SMT-LIB 2.6 scripts over Booleans, integers, reals, bit-vectors, arrays and
// uninterpreted functions, with the optimization commands of Z3, and answers as Z3 does.
//
// A faulty command gets an (error ...) reply and has no effect. Where a command is valid but
// refused, the script has lost a constraint, so until its scope ends no query answers sat.
package smtlib

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/functions"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/term"
)

// Config is the setting in which a script runs.
type Config struct {
	Solver         driver.Options
	Stdout, Stderr io.Writer
	Version        string        // for get-info
	Timeout        time.Duration // for each query, unless the script sets its own; 0 for none
	Steps          int64         // likewise
	Options        []string      // each as name=value, set before the script starts
	// Open opens a file that the script wants its replies appended to. Nil allows none.
	Open func(path string) (io.WriteCloser, error)
	// Context returns the context of one query. Nil stands for the background context.
	Context func() (context.Context, context.CancelFunc)
}

// Run executes each command of the input as soon as it has arrived, and writes its reply at once.
// It returns the first error that it replied with, an [*sexp.Error], or what ended the run early.
func Run(input io.Reader, config Config) error {
	in := newInterpreter(term.NewStore(), input, config)
	defer func() { in.close() }()
	if err := in.preset(config.Options); err != nil {
		return err
	}
	var first error
	for !in.exited && in.out.err == nil {
		err := in.next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			continue
		}
		fault, ok := errors.AsType[*sexp.Error](err)
		if !ok {
			return err
		}
		in.replyError(fault)
		if first == nil {
			first = fault
		}
	}
	if in.out.err != nil {
		return in.out.err
	}
	return first
}

// Script is what a script has declared and asserted by its end.
type Script struct {
	Vars       []term.Term // in order of declaration
	Assertions []term.Term // these may have further variables, for applications of functions and divisions by zero
	// Relaxed says that there are too many of those to state that equal arguments have equal results.
	Relaxed bool
}

// Read reads the declarations and assertions of a script into a store, and skips its queries. It
// stops at the first fault, which is an [*sexp.Error] unless the input could not be read.
func Read(store *term.Store, input io.Reader) (Script, error) {
	in := newInterpreter(store, input, Config{Stdout: io.Discard, Stderr: io.Discard})
	in.readOnly = true
	for !in.exited {
		if err := in.next(); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Script{}, err
		}
	}
	var script Script
	script.Assertions, script.Relaxed = functions.Flatten(store, in.problem.Formulas())
	for _, d := range in.declarations {
		if d.kind == declaredConstant {
			script.Vars = append(script.Vars, in.meaningOf(d.atom).value)
		}
	}
	return script, nil
}

// An interpreter holds the state of a script.
type interpreter struct {
	*elaborator
	config  Config
	options options
	out     channel
	problem *driver.Problem
	scope   scope   // the innermost one
	outer   []scope // as they were when the next was opened
	depth   int64   // the number of open levels
	tracked []labeled
	texts   []string // of the assertions, for get-assertions
	answer  *answer  // to the last query, while it still applies
	replied bool     // to the current command
	exited  bool
}

// A labeled formula can be part of a core.
type labeled struct {
	label   string
	formula term.Term
}

// A scope holds what pop restores.
type scope struct {
	declarations, tracked, texts int
	levels                       int64 // how many levels one push has opened
	refusedDeclaration           bool
	lostConstraint               bool
}

func newInterpreter(store *term.Store, input io.Reader, config Config) *interpreter {
	return &interpreter{
		elaborator: newElaborator(store, sexp.NewReader(input)),
		config:     config,
		options:    defaultOptions(config),
		out:        channel{writer: config.Stdout},
		problem:    driver.New(store, config.Solver),
	}
}

func (in *interpreter) close() {
	in.problem.Close()
	in.out.close()
}

// next reads and executes one command.
func (in *interpreter) next() error {
	e, err := in.reader.Read()
	if err != nil {
		return err
	}
	items := e.Items()
	if len(items) == 0 || items[0].Kind() != sexp.Symbol {
		return e.Errorf("expected a command, found %s", brief(e))
	}
	in.replied = false
	c, args := commandNamed(items[0].Text()), items[1:]
	switch names := len(in.declarations); {
	case c.run == nil:
		err = refuse(items[0], "command %s", brief(items[0]))
	case c.effect == inquires && in.readOnly:
	case len(args) < c.min || c.max != many && len(args) > c.max:
		err = e.Errorf("wrong number of arguments (%d) for %s", len(args), items[0])
	default:
		if err = in.metered(e, func() error { return c.run(in, e, args) }); err != nil {
			in.forget(min(names, len(in.declarations)))
		}
	}
	in.settle(c.effect, err)
	return err
}

// settle records what a command has done to the state, or has failed to do.
func (in *interpreter) settle(effect effect, err error) {
	_, refused := errors.AsType[refusal](err)
	switch {
	case err == nil:
		if effect == constrains {
			in.answer = nil
		}
		if in.options.printSuccess && !in.replied {
			in.reply("success")
		}
	case effect == declares:
		in.scope.refusedDeclaration = in.scope.refusedDeclaration || refused
	case effect == constrains && (refused || in.scope.refusedDeclaration):
		in.scope.lostConstraint = true
	}
}

func (in *interpreter) reply(text string) {
	in.replied = true
	in.out.writeLine(text)
}

func (in *interpreter) replyError(fault *sexp.Error) {
	in.reply("(error " + sexp.QuoteString(fmt.Sprintf("line %d column %d: %s", fault.Line, fault.Column, fault.Cause)) + ")")
}
