package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/pincer/pincer/internal/frontend/project"
	"github.com/pincer/pincer/internal/product/atomicfile"
	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/config"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/gate"
)

type initCommand struct {
	checkCommand
	workflow bool
}

func newInitCommand() *cobra.Command {
	c := new(initCommand)
	cmd := &cobra.Command{
		Use:   "init [flags] [INPUT...]",
		Short: "Set a project up for pincer check: settings, a baseline and a workflow",
		Long: `Init looks at the project in the working directory, analyzes it, and writes
pincer.toml and a baseline. From then on, pincer check fails on new faults and on
lost proofs. The inputs and flags that init is given go into pincer.toml.

A file that is there already is left as it is.`,
		Example: `  pincer init
  pincer init --workflow                   also a workflow for GitHub Actions
  pincer init -I include -D NDEBUG 'src/*.c'`,
		RunE: c.run,
	}
	cmd.Flags().BoolVar(&c.workflow, "workflow", false, "also write .github/workflows/pincer.yml")
	cmd.Flags().StringVar(&c.baselinePath, "baseline", defaultBaseline, "write the baseline to `FILE`")
	// Of the flags of an analysis, only those count that later runs can have from the settings.
	all := new(cobra.Command)
	c.define(all)
	cmd.Flags().SortFlags = false
	all.Flags().VisitAll(func(flag *pflag.Flag) {
		if slices.Contains(configKeys(), flag.Name) {
			cmd.Flags().AddFlag(flag)
		}
	})
	return cmd
}

func (c *initCommand) run(cmd *cobra.Command, inputs []string) error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	layout, surveyErr := project.Survey(".")
	settingsPath := "pincer.toml"
	c.configPath = "none" // those of a folder above are about to be hidden
	if found := config.Find(dir); filepath.Dir(found) == dir {
		settingsPath, c.configPath = filepath.Base(found), filepath.Base(found)
	}
	if err := c.configure(cmd); err != nil {
		return err
	}
	if len(inputs) == 0 {
		inputs = c.inputs
	}
	if len(inputs) == 0 {
		if surveyErr != nil {
			return surveyErr
		}
		inputs = layout.Inputs
		for _, warning := range layout.Warnings {
			printLines(cmd.ErrOrStderr(), "pincer: warning: "+warning.Error())
		}
		if len(c.compiler.include) == 0 && c.configPath == "none" {
			c.compiler.include = layout.Include
			c.options.CFlags = c.compiler.words()
		}
	}
	if slices.Contains(inputs, "-") {
		return errors.New("init needs inputs that later runs can read again, not standard input")
	}
	// The analysis comes first, so that a project that it cannot read gets no settings.
	if err := c.record(cmd, inputs); err != nil {
		return err
	}
	if err := create(cmd, settingsPath, settingsText(cmd.Flags(), inputs)); err != nil {
		return err
	}
	if c.workflow {
		path := relativeTo(dir, filepath.Join(c.sources.Root(), ".github", "workflows", "pincer.yml"))
		if err := create(cmd, path, workflowText(relativeTo(c.sources.Root(), dir), layout.Prepare, inputs)); err != nil {
			return err
		}
	}
	next := ""
	if c.configPath != "none" && !slices.Equal(inputs, c.inputs) {
		next = " " + strings.Join(inputs, " ")
	}
	printLines(cmd.ErrOrStderr(), fmt.Sprintf("Commit these files. `pincer check%s` is the gate, and `pincer analyze%[1]s` shows what the baseline accepts.", next))
	return nil
}

// record writes the baseline, unless there is one.
func (c *initCommand) record(cmd *cobra.Command, inputs []string) error {
	if isKept(cmd, c.baselinePath) {
		return nil
	}
	if err := checkWritable(c.baselinePath); err != nil {
		return err
	}
	r, err := c.analyze(cmd, inputs, destinations{{format: format.Text}})
	if err != nil {
		return err
	}
	c.sources.Annotate(r)
	return c.writeBaseline(cmd, r, baseline.None(), newBaseline(r, c.resultFlags(), c.sources))
}

// isKept reports whether a file is there, and says so.
func isKept(cmd *cobra.Command, path string) bool {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		return false
	}
	printLines(cmd.ErrOrStderr(), "kept "+path+" as it is")
	return true
}

func create(cmd *cobra.Command, path string, text []byte) error {
	if isKept(cmd, path) {
		return nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if err := atomicfile.Write(path, text); err != nil {
		return err
	}
	printLines(cmd.ErrOrStderr(), "wrote "+path)
	return nil
}

// settingsText has the inputs, the quiet gate, and each flag that is not at its default.
func settingsText(flags *pflag.FlagSet, inputs []string) []byte {
	settings := []config.Setting{{Key: "inputs", Values: inputs, IsList: true}, {Key: "gate", Values: []string{gate.Faults}}}
	flags.VisitAll(func(flag *pflag.Flag) {
		// The baseline is always named, so that runs in the folders below find it.
		if !slices.Contains(configKeys(), flag.Name) || flag.Value.String() == flag.DefValue && flag.Name != "baseline" {
			return
		}
		setting := config.Setting{Key: flag.Name, Values: []string{flag.Value.String()}}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			setting.Values, setting.IsList = list.GetSlice(), true
		}
		settings = append(settings, setting)
	})
	return config.Text(settings)
}

// workflowText is a workflow that runs the gate in dir, which starts at the top of the repository.
func workflowText(dir, prepare string, inputs []string) []byte {
	var text bytes.Buffer
	text.WriteString(`name: Pincer
on: [push, pull_request]
permissions:
  contents: read
jobs:
  pincer:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version: stable
`)
	dir = strconv.Quote(filepath.ToSlash(dir))
	if prepare != "" {
		fmt.Fprintf(&text, "      - run: %q\n        working-directory: %s\n", prepare, dir)
	}
	fmt.Fprintf(&text, "      - uses: pincer/pincer@main\n        with:\n          paths: %q\n          working-directory: %s\n", strings.Join(inputs, "\n"), dir)
	return text.Bytes()
}
