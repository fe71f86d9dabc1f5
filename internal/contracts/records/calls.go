package records

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
)

// calls says how each function is called, and what a call of it lets other code see.
type calls struct {
	// A function is external if it has callers other than calls that name it, and shows if it or a callee may let other code look.
	external, shows map[*cfg.Function]bool
	callers         map[*cfg.Function][]*cfg.Function
}

// isFollowed reports whether a call of f runs its body, and returns only from there.
func isFollowed(f *cfg.Function) bool { return f.HasBody() && !f.Opaque }

// A sight is a way in which an instruction lets other code see the instances.
type sight uint8

const (
	blind     sight = iota
	unwinding       // unless its first operand holds
	looking
)

func (p *Plan) sightOf(in *cfg.Instr) sight {
	switch in.Op {
	case cfg.OpCheck:
		// In C, what follows a failed check is undefined or an abort.
		if in.Site.Fatal && in.Site.Kind != checkkind.Contract && (p.program.Typed || in.Site.Kind == checkkind.Panic) {
			return unwinding
		}
	case cfg.OpMark:
		if cfg.Mark(in.Index) == cfg.Unwinds && len(in.Args) > 0 {
			return unwinding
		} else if cfg.Mark(in.Index) == cfg.Unwinds || in.Access == nil {
			return looking
		}
	case cfg.OpInterfere:
		if cfg.Reach(in.Index) >= cfg.Callbacks {
			return looking
		}
	case cfg.OpMayStop:
		if p.program.Typed && in.MayHang() {
			return looking
		}
	case cfg.OpCallPointer, cfg.OpAbandon:
		return looking
	case cfg.OpCall:
		if !isFollowed(in.Callee) {
			return looking
		}
	}
	return blind
}

// ends reports whether a block ends the run in a way that handlers may see. A typed program marks its panics.
func (p *Plan) ends(b *cfg.Block) bool { return b.End == cfg.Stop && !p.program.Typed }

func findCalls(p *Plan) *calls {
	c := &calls{map[*cfg.Function]bool{}, map[*cfg.Function]bool{}, map[*cfg.Function][]*cfg.Function{}}
	for _, f := range p.program.Functions {
		for _, callee := range f.Callees() {
			if isFollowed(callee) {
				c.callers[callee] = append(c.callers[callee], f)
			}
		}
	}
	for _, o := range p.program.Objects {
		for _, piece := range o.Content {
			if piece.Target != nil {
				c.external[piece.Target.Function] = true
			}
		}
	}
	for _, f := range p.program.Startup {
		c.external[f] = true
	}
	for _, f := range p.program.Functions {
		// Without a caller in the program, it is there for someone to call.
		c.external[f] = c.external[f] || f.Visibility != cfg.Internal || f.Opaque || len(c.callers[f]) == 0
		for _, b := range f.Blocks {
			if p.ends(b) {
				c.spread(c.shows, f)
			}
		}
		for i := range f.Instrs {
			c.note(p, f, &f.Instrs[i])
		}
	}
	return c
}

func (c *calls) note(p *Plan, f *cfg.Function, in *cfg.Instr) {
	if p.sightOf(in) != blind {
		c.spread(c.shows, f)
	}
	if in.Op == cfg.OpAddress {
		c.external[in.Object.Function] = true
	}
	subjects, writes := p.subjectsAt(f, in)
	for _, s := range subjects {
		if c.spread(s.touches, f); writes {
			c.spread(s.changes, f)
		}
		if s.home == nil && !f.Hidden {
			s.home = f
		}
	}
}

// subjectsAt returns those that an instruction itself deals with, and whether it changes their fields.
func (p *Plan) subjectsAt(f *cfg.Function, in *cfg.Instr) (subjects []*subject, writes bool) {
	if in.Op == cfg.OpMark && in.Access != nil {
		return p.records[in.Access.Layout.Record].subjects, isMark(in, cfg.Made) || isMark(in, cfg.Begun)
	}
	if r, field := p.fieldAt(f, in); r != nil && r.subjectOf[field] != nil {
		return []*subject{r.subjectOf[field]}, in.Op == cfg.OpWrite
	}
	return nil, false
}

// spread gives a property to f and to all that call it.
func (c *calls) spread(has map[*cfg.Function]bool, f *cfg.Function) {
	if !has[f] {
		has[f] = true
		for _, caller := range c.callers[f] {
			c.spread(has, caller)
		}
	}
}
