package memorytest

import (
	"math/rand/v2"
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/cfg/heap"
	"github.com/pincer/pincer/internal/solver/num"
)

// An Event is a check that a run has passed or failed.
type Event struct {
	Site    *cfg.Site
	Holds   bool
	Subject num.Int
	// Depth counts the calls in progress. Starts is the function that begins with the event, if any.
	Depth  int
	Starts *cfg.Function
}

// A Call is what happened in a call from outside, but for the further calls that outside code made meanwhile.
type Call struct {
	Function *cfg.Function
	Argument num.Int // the integer
	Events   []Event
}

// A world plays the outside code of a random program.
type world struct {
	*rand.Rand
	*heap.Machine
	calls, open []*Call
}

// Run calls into a random program a few times, and returns those calls. Visit sees each pointer that the program computes.
func Run(p *cfg.Program, seed uint64, visit func(f *cfg.Function, v cfg.Value, pointer heap.Value)) []*Call {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 16))}
	w.Machine = &heap.Machine{Program: p, Steps: 6000, Choose: w.choose, Outside: w.outside}
	w.Arbitrary = func() byte { return byte(w.IntN(4) * w.IntN(60)) }
	w.Visit = func(f *cfg.Function, v cfg.Value, values []heap.Value) {
		if in := f.At(v); in.Op == cfg.OpCheck {
			c := w.open[len(w.open)-1]
			e := Event{Site: in.Site, Holds: !values[in.Args[0]].N.IsZero(), Subject: values[in.Args[len(in.Args)-1]].N, Depth: w.Depth()}
			if in.Site == f.Sites[0] {
				e.Starts = f
			}
			c.Events = append(c.Events, e)
		} else if values[v].Into != nil {
			visit(f, v, values[v])
		}
	}
	w.Run(func() {
		for _, o := range p.Objects {
			w.Global(o)
		}
		code := w.New(nil, 0)
		for range 2 {
			node := w.New(nil, nodeSize)
			w.Store(node.Plus(linkAt), node, 8)
			w.Store(node.Plus(leafAt), node, 8)
			w.Store(node.Plus(codeAt), code, 8)
		}
		if p.Entry != nil {
			w.call(p.Entry, cfg.Handed)
			return
		}
		for range 3 {
			w.call(p.Functions[0], cfg.Named)
			w.outside(cfg.Callbacks)
		}
	})
	return w.calls
}

func (w *world) node(reach cfg.Reach) heap.Value {
	all := slices.DeleteFunc(w.Reachable(reach), func(i *heap.Instance) bool { return i.Size() != nodeSize })
	i := all[w.IntN(len(all))]
	i.Escaped = i.Escaped || !i.Object.Public
	return heap.Value{Into: i}
}

func (w *world) choose(t cfg.Type) heap.Value {
	if t.Pointer {
		return w.node(cfg.Handed)
	}
	return heap.Value{N: t.Wrap(num.I(w.Int64N(14) - 3))}
}

func (w *world) call(f *cfg.Function, reach cfg.Reach) {
	c := &Call{Function: f, Argument: w.choose(integer()).N}
	w.calls, w.open = append(w.calls, c), append(w.open, c)
	results := w.Call(f, []heap.Value{w.node(reach), w.node(reach).Plus(4 * w.Int64N(2)), {N: c.Argument}})
	if w.open = w.open[:len(w.open)-1]; results[1].Into != nil {
		results[1].Into.Escaped = true
	}
}

func (w *world) outside(reach cfg.Reach) {
	var callable []*cfg.Function
	for _, i := range w.Reachable(reach) {
		switch p := (heap.Value{Into: i}); {
		case i.Object != nil && i.Object.Kind == cfg.Code:
			callable = append(callable, i.Object.Function)
		case i.Size() == nodeSize:
			for _, offset := range []int64{0, 4, shortAt + 4, longAt + 4*w.Int64N(8)} {
				w.Store(p.Plus(offset), w.choose(integer()), 4)
			}
			if w.Store(p.Plus(textAt+w.Int64N(8)), heap.Number('x'), 1); w.IntN(2) == 0 {
				w.Store(p.Plus(linkAt), w.node(reach), 8)
			}
		}
	}
	for _, f := range w.Program.Functions[1:] {
		if f.Visibility == cfg.Exported && w.Program.Entry == nil {
			callable = append(callable, f)
		}
	}
	if reach >= cfg.Callbacks && len(callable) > 0 && len(w.open) < 3 {
		w.call(callable[w.IntN(len(callable))], reach)
	}
}
