package pincer

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/product/cache"
)

// resultKey spells out the options that a result depends on. It names those that
// do not matter, so that a new option is part of the key without further thought.
func (o Options) resultKey() []byte {
	o.Stdin, o.DumpTo, o.Progress, o.bundle = nil, nil, nil, nil
	o.Overlay = nil // keys have the texts
	o.CacheDir, o.Jobs, o.Shard.Run = "", 0, ""
	o.Dir, _ = filepath.Abs(o.Dir) // reported paths start there
	return fmt.Appendf(nil, "%#v", o)
}

// openCache returns nil if the run has more to do than to produce a report.
func (o Options) openCache() *cache.Cache {
	if o.CertificateDir != "" {
		return nil
	}
	return cache.Open(o.CacheDir)
}

// llvmKey covers all that the findings in sources depend on.
func llvmKey(sources []llvm.Source, options Options) cache.Key {
	parts := [][]byte{options.resultKey()}
	for _, source := range sources {
		parts = append(parts, []byte(source.Name), source.Text)
	}
	return cache.NewKey(parts...)
}

// withBundle returns options under which the work on each function of a program or package is kept, and a function
// to call when that is over. The name only says where to look for earlier work.
func (o Options) withBundle(ctx context.Context, name string) (_ Options, save func()) {
	dir, _ := filepath.Abs(o.Dir)
	o.bundle = o.openCache().Bundle(cache.NewKey(fmt.Appendf(nil, "%q %q %v", dir, name, o.Shard.Index)))
	return o, func() { o.bundle.Save(ctx.Err() != nil) }
}
