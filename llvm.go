package pincer

import (
	"context"
	"path/filepath"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/frontend/llvm/compile"
	"github.com/pincer/pincer/internal/product/cache"
	"github.com/pincer/pincer/internal/textio"
)

func isLLVMInput(input string) bool { return input == "-" || compile.Accepts(input) }

// analyzeLLVM analyzes files of LLVM IR as one program.
func analyzeLLVM(ctx context.Context, files []string, options Options) (findings, error) {
	var sources []llvm.Source
	for _, file := range files {
		loaded, err := load(ctx, file, options)
		if err != nil {
			return findings{}, err
		}
		sources = append(sources, loaded...)
	}
	compute := func() (found findings, keep bool, err error) {
		program, err := llvm.Lower(sources, llvm.Options{Entry: options.Entry})
		if err != nil {
			return findings{}, false, err
		}
		owned := func(f *cfg.Function) bool { return owns(options.Shard, f.Name) }
		found = job{program: program, owned: owned, progress: options.Progress}.run(ctx, options)
		return found, ctx.Err() == nil, nil
	}
	var key cache.Key
	results := options.openCache()
	if results != nil {
		key = llvmKey(sources, options)
	}
	return cache.Memo(results, key, compute)
}

func load(ctx context.Context, file string, options Options) ([]llvm.Source, error) {
	if file == "-" && options.Stdin != nil {
		text, err := textio.ReadAll(textio.StdinName, options.Stdin)
		return []llvm.Source{{Name: textio.StdinName, Text: text}}, err
	}
	if !filepath.IsAbs(file) {
		file = filepath.Join(options.Dir, file)
	}
	return compile.Load(ctx, file)
}
