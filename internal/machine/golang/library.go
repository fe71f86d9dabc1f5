package golang

import (
	"context"
	"slices"
	"sync"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
	"github.com/pincer/pincer/internal/machine/golang/vm"
	"github.com/pincer/pincer/internal/tuning"
)

// A Library builds the code of imported packages on demand, and keeps some of it. It is for any number of goroutines.
type Library struct {
	config loader.Config
	mutex  sync.Mutex
	// listed has the packages that had to be asked of the go command, and recent the code, the last used last.
	listed []*loader.Package
	asked  map[string]bool
	recent []*shelved
}

type shelved struct {
	pkg  *loader.Package
	code func() *vm.Code
}

// NewLibrary returns one that finds packages as config says.
func NewLibrary(config loader.Config) *Library {
	config.Tests = false
	return &Library{config: config, asked: map[string]bool{}}
}

// code returns that of a package, or nil. From may be nil, and need not depend on it.
func (l *Library) code(ctx context.Context, from *loader.Package, path string) *vm.Code {
	l.mutex.Lock()
	pkg := l.find(ctx, from, path)
	s := &shelved{pkg, sync.OnceValue(func() *vm.Code { return codeOf(pkg) })}
	if i := slices.IndexFunc(l.recent, func(s *shelved) bool { return s.pkg == pkg }); i >= 0 {
		s = l.recent[i]
		l.recent = slices.Delete(l.recent, i, i+1)
	}
	if l.recent = append(l.recent, s); len(l.recent) > tuning.CachedCode {
		l.recent = slices.Delete(l.recent, 0, 1)
	}
	l.mutex.Unlock()
	return s.code()
}

func codeOf(pkg *loader.Package) *vm.Code {
	if pkg == nil {
		return nil
	}
	source, errs := pkg.Check()
	if errs != nil {
		return nil
	}
	return vm.Build(source)
}

func (l *Library) find(ctx context.Context, from *loader.Package, path string) *loader.Package {
	if from != nil && from.Dependency(path) != nil {
		return from.Dependency(path)
	}
	for _, p := range l.listed {
		if p.Path == path {
			return p
		} else if p.Dependency(path) != nil {
			return p.Dependency(path)
		}
	}
	if l.asked[path] {
		return nil
	}
	l.asked[path] = true
	more, _ := loader.Packages(ctx, l.config, path) // without it, runs give up where they need it
	l.listed = append(l.listed, more...)
	return l.find(ctx, nil, path)
}
