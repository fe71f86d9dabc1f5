package pincer

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/product/cache"
	"github.com/pincer/pincer/internal/prove/memo"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

// An outline is all that a machine runs, apart from where it stands in its files: a hash, and the positions that this
// leaves out, each once. Where two hashes are equal, the positions correspond. The zero hash says that there is none.
type outline struct {
	hash   cache.Key
	places []cfg.Pos
}

// A hunt is a search for faults. Any change to the code may change all its random choices, so it is cached as a whole.
type hunt struct {
	targets map[place]int
	guesses []search.Guess
	limits  tuning.Hunt
	outline func() outline
}

// recall returns what find returned for the same hunt, at the positions that the code has now.
func (h hunt) recall(ctx context.Context, options Options, find func() []search.Finding) []search.Finding {
	results := options.openCache()
	// Reproducers have lines in their texts.
	if results == nil || options.ReproduceDir != "" || options.Dump != "" {
		return find()
	}
	code := h.outline()
	if code.hash == (cache.Key{}) {
		return find()
	}
	c, numbers, files := newConverter(options), map[report.Position]int32{}, map[string]bool{}
	for i, at := range code.places {
		numbers[c.position(at)], files[at.File] = int32(i+1), true
	}
	targets := make([]string, len(h.targets))
	for at, i := range h.targets {
		targets[i] = fmt.Sprint(at.kind, numbers[at.Position])
	}
	options.Line, options.Ranges = report.Position{}, nil
	key := cache.NewKey(code.hash[:], options.resultKey(), fmt.Appendf(nil, "%q %#v %#v", targets, h.guesses, h.limits))
	// In the cache, a negative line is the number of a place.
	found, _ := cache.Memo(results, key, func() ([]search.Finding, bool, error) {
		found, movable := find(), true
		moveSteps(found, func(at cfg.Pos) cfg.Pos {
			if n := numbers[c.position(at)]; n > 0 {
				return cfg.Pos{Line: -n}
			}
			movable = movable && !files[at.File]
			return at
		})
		return found, movable && ctx.Err() == nil, nil
	})
	moveSteps(found, func(at cfg.Pos) cfg.Pos {
		if at.Line < 0 {
			return code.places[-at.Line-1]
		}
		return at
	})
	return found
}

func moveSteps(found []search.Finding, move func(cfg.Pos) cfg.Pos) {
	for i := range found {
		found[i].Path = slices.Clone(found[i].Path)
		for j, step := range found[i].Path {
			found[i].Path[j].Pos = move(step.Pos)
		}
	}
}

// goOutline is that of a package, which is nil if a driver has loaded it.
func goOutline(p *loader.Package, source *loader.Source) (o outline) {
	if p == nil {
		return o
	}
	hash, tokens := p.Outline(source, tuning.GiantFunction)
	for _, at := range tokens {
		o.places = append(o.places, cfg.Pos{File: at.Filename, Line: int32(at.Line), Column: int32(at.Column)})
	}
	return outline{hash, o.places}
}

// llvmOutline is that of a program. The machine reads types from the debug information.
func llvmOutline(sources []llvm.Source, r *llvm.Runnable) outline {
	more := []any{r.Deliberate}
	for _, e := range r.Entries {
		more = append(more, e.Function, e.Passed, e.ReturnSlot)
	}
	for _, source := range sources {
		more = append(more, cache.NewKey(metadataWithoutLines(source.Text)))
	}
	hash, places := memo.Outline(r.Program, more...)
	return outline{cache.Key(hash), places}
}

// metadataWithoutLines returns the metadata of a module, but for the fields that change when lines move.
func metadataWithoutLines(module []byte) (kept []byte) {
	moving := [...][]byte{[]byte("line: "), []byte("scopeLine: "), []byte("checksum: ")}
	for line := range bytes.Lines(module) {
		if line[0] != '!' {
			continue
		}
		node, fields, _ := bytes.Cut(line, []byte("("))
		kept = append(kept, node...)
		for field := range bytes.SplitSeq(fields, []byte(", ")) {
			if !slices.ContainsFunc(moving[:], func(name []byte) bool { return bytes.HasPrefix(field, name) }) {
				kept = append(append(kept, ','), field...)
			}
		}
	}
	return kept
}
