package pincer

import (
	"context"
	"sync"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	machine "github.com/pincer/pincer/internal/machine/llvm"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/report"
)

// searchLLVM is searchFaults for sources that have been lowered once without an error.
func (f *findings) searchLLVM(ctx context.Context, sources []llvm.Source, lowering llvm.Options, size int, options Options) {
	canFail := func(kind report.Kind) bool { return kind != report.Termination }
	// The verdicts stand without the search, so a source that has changed meanwhile costs only that.
	program := sync.OnceValue(func() *llvm.Runnable {
		runnable, err := llvm.LowerToRun(sources, lowering, machine.Library())
		if err != nil {
			return &llvm.Runnable{Program: &cfg.Program{}}
		}
		cfg.NewWeaver(runnable.Program, func() cfg.Indirect { return memory.Indirect(runnable.Program) }).Weave(false)
		return runnable
	})
	code := func() outline { return llvmOutline(sources, program()) }
	f.searchFaults(ctx, options, size, canFail, code, func(task search.Task) search.Machine {
		return machine.New(program(), task, options.ReproduceDir)
	})
}
