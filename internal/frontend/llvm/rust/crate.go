package rust

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// findCrates notes the crates that the modules are of: those with a function in or below the folder of a module's root file.
func (p *pass) findCrates() {
	for _, m := range p.modules {
		info := p.infos[m]
		root := info.MainUnit().Main
		p.index.read(debuginfo.File{Path: root}, true)
		for _, g := range m.Globals {
			below, inside := strings.CutPrefix(info.Position(g.Debug).File, strings.TrimSuffix(path.Dir(root), "/")+"/")
			isForeign := strings.HasPrefix(below, "rustc/") || strings.Contains(below, ".cargo/") || strings.Contains(below, "/rustlib/") || strings.HasPrefix(below, "vendor/")
			if names := info.Path(g.Debug); g.Func != nil && inside && !isForeign && len(names) > 0 {
				p.crates[names[0]] = true
			}
		}
	}
}

func (p *pass) isOwn(names []string) bool { return len(names) > 0 && p.crates[names[0]] }

// holdsOwn reports whether t is or has a struct of the crates, other than a closure.
func (p *pass) holdsOwn(t *debuginfo.Type, depth int) bool {
	const deepest = 8
	if t.IsArray() {
		t = t.Target()
	}
	if !t.IsRecord() || depth > deepest {
		return false
	}
	return p.isOwn(t.Path()) && !strings.HasPrefix(t.Name(), "{") ||
		slices.ContainsFunc(t.Members(), func(m debuginfo.Member) bool { return p.holdsOwn(m.Type, depth+1) })
}

// visibility says who may call a function of the crate. Its linkage does not: other crates compile generic and inline
// functions themselves, and may call through them what is private.
func (p *pass) visibility(r *routine) cfg.Visibility {
	g, it, name := r.Global, r.item, r.base()
	isLocal := r.info.IsLocal(g.Debug)
	hasHiddenUser := func() bool {
		return slices.ContainsFunc(p.index.users[name], func(user *item) bool { return user != it && (!user.seen || user.generic && !it.generic) })
	}
	switch {
	case !isMangled(g.Name), len(r.path) == 2 && name == "main":
		return cfg.Exported
	case strings.HasPrefix(name, "{closure") && it != nil && !it.opaque:
		return cfg.Internal
	case strings.HasPrefix(name, "{"), isLocal && (it == nil && g.Linkage == ir.Internal || name == "drop"): // unwinding, which is left out, calls drop too
		return cfg.Escaped
	case it == nil:
		return cfg.Exported
	case isLocal && !it.generic && !it.inline:
		return cfg.Internal
	case it.public:
		return cfg.Exported
	case !isLocal || hasHiddenUser():
		return cfg.Escaped
	}
	return cfg.Internal
}

func isMangled(symbol string) bool {
	return strings.HasPrefix(symbol, "_ZN") || strings.HasPrefix(symbol, "_R")
}

var (
	qualifier = regexp.MustCompile(`(\w+|\{[^{}]*\})::`)
	allocator = regexp.MustCompile(`, (Global|RandomState)\b`)
)

// name returns that of a function of the crate, with its type in the place of a numbered impl, and with short type arguments.
func (r *routine) name() string {
	const longest = 40
	names := withoutArguments(r.path)
	for i, name := range names {
		if strings.HasPrefix(name, "{impl#") {
			names[i] = cmp.Or(r.owner(), name)
		}
	}
	_, arguments, isGeneric := strings.Cut(r.path[len(r.path)-1], "<")
	if !isGeneric {
		return strings.Join(names, "::")
	}
	if arguments = allocator.ReplaceAllString(qualifier.ReplaceAllString(arguments, ""), ""); len(arguments) > longest {
		arguments = "...>"
	}
	return strings.Join(names, "::") + "<" + arguments
}

// owner returns the type whose impl r is in, or "". For an impl that a macro writes, that is the type of the first parameter.
func (r *routine) owner() string {
	if r.item != nil && r.item.owner != "" && !strings.Contains(r.item.owner, "$") {
		return r.item.owner
	}
	if arguments := r.info.Interface(r.Global.Debug).Arguments; len(arguments) > 0 && arguments[0].Spelling != "" {
		name, _, _ := strings.Cut(qualifier.ReplaceAllString(arguments[0].Spelling, ""), "<")
		return "<" + strings.TrimPrefix(strings.TrimPrefix(name, "&"), "mut ") + ">"
	}
	return ""
}

func withoutArguments(path []string) []string {
	names := make([]string, len(path))
	for i, name := range path {
		names[i], _, _ = strings.Cut(name, "<")
	}
	return names
}
