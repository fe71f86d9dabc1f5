package cli

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/frontend/llvm/compile"
	"github.com/pincer/pincer/internal/frontend/project"
	"github.com/pincer/pincer/internal/lsp"
	"github.com/pincer/pincer/internal/product/config"
)

func newLSPCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor, by the Language Server Protocol",
		Long: `Lsp is a language server for Go, C, C++ and Rust, on standard input and output.
It shows findings as diagnostics, invariants as inlay hints and a variable's range
on hover, and has actions that insert an inferred contract or a waiver.
Its settings are those of the pincer.toml nearest to each file.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := interruptible(cmd.Context(), 0)
			defer cancel()
			defer paceCollector()()
			if err := lsp.Serve(ctx, cmd.InOrStdin(), unguarded(cmd.OutOrStdout()), version(), locate); err != nil {
				printLines(cmd.ErrOrStderr(), "pincer: "+err.Error())
				return exitFindings // as the protocol has it
			}
			return nil
		},
	}
	cmd.Flags().Bool("stdio", true, "has no effect; some editors pass it")
	return cmd
}

// locate returns how the editor's analysis of a file goes: by the nearest settings, as one of their inputs or of its own project.
func locate(path string) (lsp.Project, error) {
	a, cmd, settings := new(analysis), new(cobra.Command), config.Find(filepath.Dir(path))
	a.define(cmd)
	a.configPath = cmp.Or(settings, "none")
	if err := a.configure(cmd); err != nil {
		return lsp.Project{}, err
	}
	dir, input := project.Of(path)
	p := lsp.Project{Inputs: []string{input}, Options: a.options, Timeout: a.timeout}
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case extension == ".go":
		// The entry lies in one package of many.
		p.Options.Entry, p.Options.Tests = "", p.Options.Tests || strings.HasSuffix(path, "_test.go")
	case extension == ".rs":
	case !compile.IsSource(path) && !slices.Contains([]string{".h", ".hh", ".hpp", ".hxx"}, extension):
		p.Inputs = nil
	case len(a.inputs) > 0 && hasFiles(filepath.Dir(settings), a.inputs):
		dir, p.Inputs = filepath.Dir(settings), a.inputs
	case !compile.Accepts(input):
		p.Inputs = nil // a header alone
	}
	p.Options.Dir = dir
	return p, nil
}

// hasFiles reports whether some inputs are more than Go packages.
func hasFiles(dir string, inputs []string) bool {
	resolved, err := project.Resolve(dir, inputs)
	return err != nil || len(resolved.Files) > 0 // the analysis tells the error
}
