package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/format"
)

func newAnalyzeCommand() *cobra.Command {
	a := new(analysis)
	cmd := &cobra.Command{
		Use:   "analyze [flags] [INPUT...]",
		Short: "Report invariants, and a verdict for each check",
		Long: `Analyze reports the invariants of each loop and function, and says of each check
whether it is proved, violated (with a replayed run) or unknown (with the reason).

INPUT is a folder, a Go package pattern, a file of C, C++, Rust or LLVM IR,
compile_commands.json, Cargo.toml, or - for LLVM IR on standard input.
Inputs and settings may also stand in pincer.toml, here or in a directory above.`,
		Example: `  pincer analyze ./...
  pincer analyze -I include -D NDEBUG -std=c11 src
  pincer analyze Cargo.toml
  pincer analyze --function decode --template 'i + 2*j' parser.ll
  pincer analyze --entry main --checks assert,termination program.c
  pincer analyze --format html -o report.html ./...`,
		RunE: func(cmd *cobra.Command, inputs []string) error {
			inputs, err := a.start(cmd, inputs)
			if err != nil {
				return err
			}
			to, err := a.output.destinations(inputs...)
			if err != nil {
				return err
			}
			r, err := a.analyze(cmd, inputs, to)
			if err != nil {
				return err
			}
			a.sources.Annotate(r)
			if a.options.Dump != "" {
				to = slices.DeleteFunc(to, destination.isStdout) // the dump has taken it
			}
			return a.output.write(cmd, to, format.Run{Report: r, Sources: a.sources})
		},
	}
	a.define(cmd)
	choiceFlag(cmd, &a.options.Dump, "dump", "print the graphs, the checks' queries or the steps of the work instead of the report", "cfg", "smt", "trace")
	return cmd
}
