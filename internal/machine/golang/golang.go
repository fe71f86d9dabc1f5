// Package golang is the machine on which package search runs a Go package.
//
// A run is a short script that a test could be: calls of exported functions and methods, on
// receivers that the package's own functions have made, with arguments that are read from the
// input by their types. Package vm runs the calls.
package golang

import (
	"cmp"
	"context"
	"go/build"
	"go/types"
	"strings"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/machine/golang/vm"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
)

// Options say what a machine runs, and how its reproducers are run.
type Options struct {
	Library *Library
	// Package, if set, is the one that the source is of.
	Package *loader.Package
	// Entry, if set, names the only function that a run calls.
	Entry string
	// Commands run in Dir with the build Tags, and find their files in ReproduceDir. Without that there are none.
	Dir, ReproduceDir string
	Tags              []string
}

// CanFail reports whether the failure of a check of some kind is a panic, which is all that a machine can show.
func CanFail(kind checkkind.Kind) bool {
	return kind == checkkind.Index || kind == checkkind.Division || kind == checkkind.Shift || kind == checkkind.Panic
}

type machine struct {
	Options
	task   search.Task
	source *loader.Source
	pkg    *types.Package
	code   *vm.Code
	vm     *vm.Machine

	operations  []*operation
	classes     []*class
	classOfType map[*vm.Type]*class
	recipes     map[types.Type]*recipe
}

// New returns the machine for a package. It has no seeds if the package cannot be run.
func New(ctx context.Context, source *loader.Source, task search.Task, options Options) search.Machine {
	m := &machine{
		Options: options, task: task, source: source, pkg: source.Types,
		classOfType: map[*vm.Type]*class{}, recipes: map[types.Type]*recipe{},
	}
	// In a test, the state of the run time and of package testing is not what their initializers leave.
	if first, _, _ := strings.Cut(m.pkg.Path(), "/"); first == "runtime" || first == "testing" || strings.HasSuffix(m.pkg.Path(), "_test") {
		return m
	}
	if m.code = vm.Build(source); m.code == nil {
		return m
	}
	m.vm = vm.New(vm.Config{Subject: m.code, Task: task, Arch: cmp.Or(source.Arch, build.Default.GOARCH), Import: func(path string) *vm.Code {
		return options.Library.code(ctx, options.Package, path)
	}})
	m.findOperations()
	return m
}

// Seeds returns the guesses, and then a call of each operation.
func (m *machine) Seeds() (seeds []*search.Node) {
	numbers := map[string]int{}
	for i, o := range m.operations {
		numbers[o.name(m.pkg)] = i
	}
	for _, guess := range m.task.Guesses {
		if i, ok := numbers[guess.Entry]; ok {
			seeds = append(seeds, m.seed(i, guess.Numbers))
		}
	}
	for i := range m.operations {
		seeds = append(seeds, search.Record(search.List(search.Record(search.Number(int64(i))))))
	}
	return seeds
}

// seed returns a call of an operation in which what has one of some names has its number.
func (m *machine) seed(operation int, numbers map[string]int64) *search.Node {
	o := m.operations[operation]
	call := []*search.Node{search.Number(int64(operation))}
	for param := range o.signature.Params().Variables() {
		call = append(call, m.seedValue(param.Type(), param.Name(), numbers))
	}
	fields := []*search.Node{search.List(search.Record(call...))}
	if c := o.receiver; c != nil {
		fields = append(fields, make([]*search.Node, c.slot)...)
		fields[c.slot] = m.seedVariable(c, len(c.makers), o.signature.Recv().Name(), numbers)
	}
	return search.Record(fields...)
}

func (m *machine) seedVariable(c *class, makers int, name string, numbers map[string]int64) *search.Node {
	if m.recipeOf(c.named).isPlainZero {
		makers = 0
	}
	return search.Record(search.Number(int64(makers)), nil, m.seedLiteral(c.named, name, numbers))
}

func (m *machine) seedValue(t types.Type, name string, numbers map[string]int64) *search.Node {
	switch r := m.recipeOf(t); {
	case r.class == nil || types.IsInterface(t):
		return m.seedLiteral(t, name, numbers)
	case r.class.isForeign:
		return m.seedVariable(r.class, len(r.makers), name, numbers)
	default:
		return m.seedVariable(r.class, len(r.class.makers), name, numbers)
	}
}

func (m *machine) seedLiteral(t types.Type, name string, numbers map[string]int64) *search.Node {
	length := max(0, min(numbers["len("+name+")"], tuning.SeedLength))
	var parts []*search.Node
	switch u := t.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			if parts = append(parts, nil); m.vm.TypeOf(field.Type()).Width() <= tuning.WidestValue {
				parts[len(parts)-1] = m.seedLiteral(field.Type(), name+"."+field.Name(), numbers)
			}
		}
		return search.Record(parts...)
	case *types.Slice:
		if !types.Identical(u.Elem(), types.Typ[types.Byte]) {
			for range min(length, tuning.LongestText) {
				parts = append(parts, &search.Node{})
			}
			return search.List(parts...)
		}
	default:
		if len(m.recipeOf(t).constants) > 0 {
			return search.Record(search.Number(1), search.Number(numbers[name]))
		} else if !is(t, types.IsString) {
			return search.Number(numbers[name])
		}
	}
	return search.Text([]byte(strings.Repeat("a", int(length))))
}

// Run implements [search.Machine].
func (m *machine) Run(input *search.Node, t *search.Trace) {
	s := &script{machine: m, t: t, input: input}
	failure, stop := m.vm.Run(t, s.run)
	if failure != nil && failure.Target >= 0 {
		if t.Fail(failure.Target, failure.Manner); s.trustsState() {
			t.Misuse()
		}
	} else if stop != "" && stop != stopError {
		t.GiveUp(string(stop))
	}
}

// trustsState reports whether the last call, of a method that is given no data, has tested nothing, as when it takes the top of a stack.
func (s *script) trustsState() bool {
	if s.last.receiver == nil || s.vm.Branches != s.branches {
		return false
	}
	for param := range s.last.signature.Params().Variables() {
		if !is(param.Type(), types.IsBoolean) && len(s.recipeOf(param.Type()).constants) == 0 {
			return false
		}
	}
	return true
}

// Tell runs an input again with the other choices that Go leaves open, and first with the spare
// capacity that the plain way to write a slice of bytes has.
func (m *machine) Tell(input *search.Node, target int, t *search.Trace) (search.Story, bool) {
	defer func() { m.vm.Lavish = false }()
	m.vm.Lavish = true
	steps := t.Steps
	for _, roomy := range [...]bool{true, false} {
		s := &script{machine: m, t: t, input: input, roomy: roomy, text: &text{}}
		t.Steps = 2 * steps // to make room takes steps too
		failure, _ := m.vm.Run(t, s.run)
		if t.Steps = max(0, t.Steps-steps); failure != nil && failure.Target == target {
			return s.story(failure), true
		}
	}
	return search.Story{}, false
}

func (s *script) story(failure *vm.Panic) search.Story {
	at := s.code.Position(failure.At)
	story := search.Story{
		Entry: s.last.name(s.pkg), Call: strings.Join(s.lines(""), "; "), Arguments: s.arguments,
		NeedsArguments: len(s.arguments) > 0 || len(s.statements) > 1,
	}
	for _, f := range failure.Calls {
		note := "call of "
		if story.Path == nil {
			note = "start in "
		}
		step := search.Step{Pos: s.code.Position(f.Pos()), Note: note + f.RelString(s.pkg)}
		if len(story.Path) == tuning.PathSteps-1 {
			story.Path = append(story.Path[:1], story.Path[2:]...)
		}
		story.Path = append(story.Path, step)
	}
	story.Path = append(story.Path, search.Step{Pos: at, Note: "the check fails"})
	if s.ReproduceDir != "" {
		story.Files, story.Command = s.reproducer(s.text, story.Entry, at)
	}
	return story
}
