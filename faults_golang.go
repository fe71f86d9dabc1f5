package pincer

import (
	"context"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/golang/loader"
	machine "github.com/pincer/pincer/internal/machine/golang"
	"github.com/pincer/pincer/internal/refute/search"
	"github.com/pincer/pincer/internal/tuning"
	"github.com/pincer/pincer/report"
)

func newLibrary(options Options) *machine.Library {
	return machine.NewLibrary(loader.Config{Dir: options.Dir, Tags: options.Tags})
}

// searchGo is searchFaults for a Go package. P is nil if a driver has loaded it.
func (f *findings) searchGo(ctx context.Context, unit *goUnit, p *loader.Package, library *machine.Library, options Options) {
	canFail := func(kind report.Kind) bool { return machine.CanFail(checkkind.Kind(kind)) }
	code := func() outline { return goOutline(p, unit.source) }
	f.searchFaults(ctx, options, tuning.PackageWeight*unit.Program.Size(), canFail, code, func(task search.Task) search.Machine {
		return machine.New(ctx, unit.source, task, machine.Options{
			Library: library, Package: p, Entry: options.Entry, Dir: options.Dir, ReproduceDir: options.ReproduceDir, Tags: options.Tags,
		})
	})
}
