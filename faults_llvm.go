package pincer

import (
	"context"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	machine "github.com/pincer/pincer/internal/machine/llvm"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/report"
)

// searchLLVM is searchFaults for sources that have been lowered once without an error.
func (f *findings) searchLLVM(ctx context.Context, sources []llvm.Source, lowering llvm.Options, options Options) {
	f.searchFaults(ctx, options, func(kind report.Kind) bool { return kind != report.Termination }, func(task search.Task) search.Machine {
		runnable, err := llvm.LowerToRun(sources, lowering, machine.Library())
		if err != nil { // a source file has changed meanwhile
			runnable = &llvm.Runnable{Program: &cfg.Program{}}
		}
		cfg.NewWeaver(runnable.Program, func() cfg.Indirect { return memory.Indirect(runnable.Program) }).Weave(false)
		return machine.New(runnable, task, options.ReproduceDir)
	})
}
