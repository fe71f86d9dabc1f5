package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/report"
)

func newExplainCommand() *cobra.Command {
	a := new(analysis)
	cmd := &cobra.Command{
		Use:   "explain [flags] FILE:LINE [INPUT...]",
		Short: "Say what holds at a line, why its checks have their verdicts, and what would prove them",
		Long: `Explain analyzes the inputs as analyze does, and writes all that it finds about one line:
what holds before it, the verdict of each check with its evidence, where a fact that a check
needs was lost, and what would prove it. A function's first line gives all its invariants.

Without INPUT it takes the inputs in pincer.toml, or else FILE, or for Go its package.`,
		Example: `  pincer explain parser/block.go:214
  pincer explain src/inflate.c:620 build/compile_commands.json`,
		Args: needArguments(1, 0, "a place, such as main.go:12"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.explain(cmd, args[0], args[1:]) },
	}
	a.define(cmd)
	for _, name := range reportFlags() {
		cmd.Flags().Lookup(name).Hidden = true
	}
	return cmd
}

// reportFlags returns those of an analysis that are about a whole report.
func reportFlags() []string { return []string{"format", "output", "also", "all", "brief", "shard"} }

func (a *analysis) explain(cmd *cobra.Command, place string, inputs []string) error {
	if i := slices.IndexFunc(reportFlags(), cmd.Flags().Changed); i >= 0 {
		return fmt.Errorf("explain takes no --%s", reportFlags()[i])
	}
	line, err := parseLine(place)
	if err != nil {
		return err
	}
	if err := a.configure(cmd, inputs...); err != nil {
		return err
	}
	if len(inputs) == 0 {
		inputs = a.inputsWith(line.File)
	}
	a.options.Line = line
	r, err := a.analyze(cmd, inputs, nil)
	if err != nil {
		return err
	}
	a.sources.Annotate(r)
	for _, e := range r.Errors {
		printLines(cmd.ErrOrStderr(), format.LoadErrorText(e))
	}
	run := format.Run{Report: r, Sources: a.sources, Color: a.output.colors(cmd, destination{})}
	if err := format.Explain(cmd.OutOrStdout(), run, line); err != nil || len(r.Errors) == 0 {
		return err
	}
	return exitBadInput
}

// inputsWith returns those to analyze for a file if the command line names none.
func (a *analysis) inputsWith(file string) []string {
	switch dir := filepath.Dir(file); {
	case len(a.inputs) > 0:
		return a.inputs
	case filepath.Ext(file) == ".go" && filepath.IsAbs(dir):
		return []string{dir}
	case filepath.Ext(file) == ".go":
		return []string{"./" + filepath.ToSlash(dir)}
	}
	return []string{file}
}

// parseLine reads FILE:LINE, or a position as reports write it, and spells the file as they do.
func parseLine(place string) (line report.Position, err error) {
	line.File = strings.TrimSuffix(place, ":")
	for range 2 {
		colon := strings.LastIndexByte(line.File, ':')
		if n, err := strconv.Atoi(line.File[colon+1:]); err == nil && colon > 0 {
			line.File, line.Line = line.File[:colon], n
		}
	}
	if line.Line < 1 {
		return line, fmt.Errorf("%s is no place: write FILE:LINE, such as main.go:12", place)
	}
	dir, err := os.Getwd()
	if err != nil {
		return line, err
	}
	if !filepath.IsAbs(line.File) {
		line.File = filepath.Join(dir, line.File)
	}
	if short := relativeTo(dir, line.File); filepath.IsLocal(short) {
		line.File = short
	}
	line.File = filepath.ToSlash(line.File)
	return line, nil
}
