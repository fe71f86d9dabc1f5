package pincer

import (
	"context"
	"fmt"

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
	f.searchFaults(ctx, options, size, canFail, func(task search.Task) (m search.Machine) {
		// The verdicts stand without the search, so a source that has changed meanwhile or an internal error costs only that.
		m = machine.New(&llvm.Runnable{Program: &cfg.Program{}}, task, "")
		defer func() {
			if fault := recover(); fault != nil {
				f.warnings = append(f.warnings, report.LoadError{Message: fmt.Sprint("internal error in the search for failures: ", fault)})
			}
		}()
		if runnable, err := llvm.LowerToRun(sources, lowering, machine.Library()); err == nil {
			cfg.NewWeaver(runnable.Program, func() cfg.Indirect { return memory.Indirect(runnable.Program) }).Weave(false)
			m = machine.New(runnable, task, options.ReproduceDir)
		}
		return m
	})
}
