package pincer

import (
	"fmt"
	"path/filepath"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/product/cache"
)

// resultKey spells out the options that a result depends on. It names those that
// do not matter, so that a new option is part of the key without further thought.
func (o Options) resultKey() []byte {
	o.Stdin, o.DumpTo, o.Progress = nil, nil, nil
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
