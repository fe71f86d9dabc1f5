package compile

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
)

// A prober finds out which options clang takes, by compiling an empty file with them.
type prober struct {
	ctx context.Context
	// answers holds the outcome of each command that was tried.
	answers map[string]answer
	// rejected holds the options that failed, each after the flags and the language of its unit.
	rejected map[string]bool
}

type answer struct {
	ok          bool
	diagnostics string
}

func newProber(ctx context.Context) *prober {
	return &prober{ctx, map[string]answer{}, map[string]bool{}}
}

// complete adds to the flags of u the arguments that clang takes, and words what there is to say of the others.
func (p *prober) complete(u *unit, arguments []argument) (warnings []string, err error) {
	tools, _ := u.findTools("clang", nil) // compiling reports what is missing
	key := func(a argument) string { return fmt.Sprint(u.flags, u.dialect(), a) }
	if len(tools) > 0 {
		if base := p.try(tools[0], *u, nil); !base.ok {
			return nil, fmt.Errorf("clang cannot compile for the target of %s: %s", u.file, firstDiagnostic(base.diagnostics))
		}
		doubtful := slices.DeleteFunc(slices.Clone(arguments), func(a argument) bool { return !a.doubtful || p.rejected[key(a)] })
		taken, left := p.sift(tools[0], *u, nil, doubtful)
		// An option may need one that comes after it.
		taken, left = p.sift(tools[0], *u, taken, left)
		for _, a := range left {
			p.rejected[key(a)] = true
		}
		for line := range strings.Lines(p.try(tools[0], *u, taken).diagnostics) {
			if _, text, ok := strings.Cut(strings.TrimSpace(line), "warning: "); ok {
				warnings = append(warnings, "clang says: "+text)
			}
		}
	}
	var flags []string
	for _, a := range arguments {
		if p.rejected[key(a)] {
			warnings = append(warnings, fmt.Sprintf("%s is left out because clang does not take it, and may change what the program means", a))
		} else {
			flags = append(flags, a.words...)
		}
	}
	u.flags = slices.Concat(u.flags, flags)
	return warnings, nil
}

// sift adds to taken those of the candidates that clang takes with them, by halving, and returns the others.
func (p *prober) sift(tool string, u unit, taken, candidates []argument) (all, left []argument) {
	all = slices.Concat(taken, candidates)
	switch {
	case len(candidates) == 0 || p.try(tool, u, all).ok:
		return all, nil
	case len(candidates) == 1:
		return taken, candidates
	}
	half := len(candidates) / 2
	taken, left = p.sift(tool, u, taken, candidates[:half])
	all, more := p.sift(tool, u, taken, candidates[half:])
	return all, slices.Concat(left, more)
}

func (p *prober) try(tool string, u unit, arguments []argument) answer {
	u.file, u.language, u.flags = os.DevNull, u.dialect(), slices.Clone(u.flags)
	for _, a := range arguments {
		u.flags = append(u.flags, a.words...)
	}
	args := u.clangArguments()
	key := strings.Join(args, "\x00")
	if _, tried := p.answers[key]; !tried {
		text, diagnostics, err := u.run(p.ctx, tool, args)
		// Some options make clang print something else, or nothing.
		p.answers[key] = answer{err == nil && strings.Contains(string(text), "\ntarget triple = "), diagnostics}
	}
	return p.answers[key]
}

func firstDiagnostic(diagnostics string) string {
	line, _, _ := strings.Cut(diagnostics, "\n")
	_, cause, _ := strings.Cut(line, "error: ")
	return cause
}
