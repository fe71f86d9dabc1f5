package llvm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/cxx"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/rust"
)

// restate puts Rust and C++ in their own terms, as docs/libraries.md describes.
func (p *program) restate() {
	if p.options.Libraries {
		return
	}
	p.restated = rust.Restate(p.modules, p.infos, p.sources, p.exact != nil)
	for f := range cxx.Restate(p.modules, p.infos) {
		p.restated[f] = rust.Function{Visibility: cfg.Internal}
	}
	for _, m := range p.modules {
		for _, g := range m.Globals {
			if g.Func != nil && !p.hasHeaders {
				p.hasHeaders = slices.ContainsFunc(slices.Collect(g.Func.Instrs), func(v *ir.Value) bool { return v.Role.Has(ir.Header) })
			}
		}
	}
}

// describe gives f what is known of it beyond its IR.
func (f *function) describe() {
	known, ok := f.program.restated[f.Func]
	if !ok {
		return
	}
	f.isLibrary = known.Name == "" && f.Func != f.program.entry
	f.out.Name, f.out.Hidden = cmp.Or(known.Name, f.out.Name), f.isLibrary
	if f.Func != f.program.entry {
		f.out.Visibility = known.Visibility
	}
}

func (f *function) isUnchecked(v *ir.Value) bool { return f.isLibrary || v.Role.Has(ir.Unchecked) }

// headerTag is for the private words of a library's container, which the project's own code reaches only by copying all of it.
func headerTag() cfg.Tag { return cfg.Tag{Type: "header"} }

// mayBeHeader reports whether an access of a byte or a member may be of a word that others access with that tag.
func (f *function) mayBeHeader(address *ir.Value) bool {
	if !f.program.hasHeaders {
		return false
	}
	for address.Op == ir.OpBitCast {
		address = address.Args[0]
	}
	return !f.Attrs.Has(ir.OptNone) || address.Op == ir.OpGEP && strings.Contains(address.Elem.String(), "std::")
}

// trusting lowers an instruction. If that is to have no checks, what is assumed in their place is only that a subscript is
// within its array, and that the arithmetic of a Rust library is defined.
func (l *body) trusting(v *ir.Value, lower func()) {
	if !l.isUnchecked(v) {
		lower()
		return
	}
	if v.Role.Has(ir.Panics) {
		l.b.Mark(cfg.Unwinds, nil)
	}
	first, sites := len(l.out.Instrs), len(l.out.Sites)
	lower()
	l.out.Sites = l.out.Sites[:sites]
	for i := first; i < len(l.out.Instrs); i++ {
		in := &l.out.Instrs[i]
		switch {
		case in.Op != cfg.OpCheck:
		case l.program.exact != nil: // the machine ends a run by them
			in.Site.Pos, l.out.Sites = cfg.Pos{}, append(l.out.Sites, in.Site)
		default:
			cond := in.Args[0]
			if !in.Site.Fatal || l.out.At(cond).Op == cfg.OpInside || in.Site.Kind != checkkind.Index && !v.Role.Has(ir.Borrowed) {
				cond = l.b.Bool(true)
			}
			in = &l.out.Instrs[i]
			in.Op, in.Site, in.Args = cfg.OpAssume, nil, []cfg.Value{cond}
		}
	}
}

// checkIndex emits a check that a model of a library has written.
func (l *body) checkIndex(v *ir.Value) {
	site := l.site(checkkind.Index, v)
	if v.Role.Has(ir.Panics) {
		site = l.site(checkkind.Panic, v)
	} else if site.Message = "the range is inside its object"; len(v.Args) > 0 && v.Args[0].Type.Kind == ir.Int {
		site.Message = "the index is within the container"
	}
	switch {
	case len(v.Args) == 0:
		l.cannotJudge(site, "how far a library function goes")
	case len(v.Args) == 1:
		l.cannotJudge(site, "the size of a container that nothing asks for")
	case v.Args[0].Type.Kind == ir.Pointer:
		size := l.as(v.Args[1], false)
		site.Subject = cfg.Count
		l.b.Check(site, l.b.Inside(l.pointer(v.Args[0]), size), size)
	default:
		index := l.as(v.Args[0], false)
		l.b.Check(site, l.numbers.compare(v.Pred, index, l.as(v.Args[1], false)), index)
	}
	site.Since = checkkind.Libraries
}

// mayPanic emits the check of a call whose panics are not in sight.
func (l *calls) mayPanic(v *ir.Value) {
	site := l.site(checkkind.Panic, v)
	l.cannotJudge(site, "a call into a library")
	site.Since = checkkind.Libraries
}
