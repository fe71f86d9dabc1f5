package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/abstract"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/textio"
)

type abstractFlags struct {
	options abstract.Options
	format  string
	timeout time.Duration
}

func newAbstractCommand() *cobra.Command {
	f := &abstractFlags{options: abstract.Options{Domain: abstract.Polyhedra, Method: abstract.Auto}, format: "text"}
	cmd := &cobra.Command{
		Use:   "abstract [flags] [FILE]",
		Short: "Print the strongest value of a domain that an SMT-LIB formula implies",
		Long: `Abstract prints the strongest value of a domain that the assertions of an SMT-LIB
script imply. Without FILE it reads standard input.

The value is sound wherever the work stops. The last line, a comment, says whether
it is known to be the strongest.`,
		Example: `  pincer abstract --domain octagon --vars x,y block.smt2
  pincer abstract --domain tcm --template 'x + 2*y' --method bilateral block.smt2
  pincer abstract --domain affine --format smtlib words.smt2`,
		Args: needArguments(0, 1, "at most one file"),
		RunE: onInput(f.run),
	}
	choiceFlag(cmd, &f.options.Domain, "domain", "the kind of facts",
		abstract.Interval, abstract.Zone, abstract.Octagon, abstract.TCM, abstract.Polyhedra, abstract.Affine, "auto")
	choiceFlag(cmd, &f.options.Method, "method", "how to compute them", abstract.Auto, abstract.Symba, abstract.Stalmarck, abstract.Bilateral)
	choiceFlag(cmd, &f.format, "format", "the output", "text", "smtlib")
	flags := cmd.Flags()
	flags.StringSliceVar(&f.options.Vars, "vars", nil, "the `NAMES` of the variables to keep (default: all numbers and bit-vectors)")
	flags.StringArrayVar(&f.options.Templates, "template", nil, "a further `SUM` to bound, such as 'x + 2*y'; may be repeated")
	flags.IntVar(&f.options.K, "k", 0, "nest the case splits of Stålmarck's method `N` deep (default: all cases of a small formula, else 1)")
	flags.Int64Var(&f.options.Steps, "steps", abstract.DefaultSteps, "stop after `N` steps")
	flags.DurationVar(&f.timeout, "timeout", 0, "stop after this long, such as 30s")
	return cmd
}

func (f *abstractFlags) run(cmd *cobra.Command, path string) error {
	switch {
	case f.options.K < 0 || f.options.Steps <= 0 || f.timeout < 0:
		return errors.New("--k and --timeout cannot be negative, and --steps must be positive")
	case f.options.K == 0 && cmd.Flags().Changed("k"):
		f.options.K = -1 // the library takes 0 for its default
	}
	if f.options.Domain == "auto" {
		f.options.Domain = abstract.Polyhedra
	}
	for i, name := range f.options.Vars {
		f.options.Vars[i] = strings.Trim(strings.TrimSpace(name), "|")
	}
	name, text, err := readInput(cmd, path)
	if err != nil {
		return err
	}
	ctx, cancel := interruptible(cmd.Context(), f.timeout)
	defer cancel()
	result, err := abstract.Alpha(ctx, bytes.NewReader(text), f.options)
	if fault, ok := errors.AsType[*sexp.Error](err); ok {
		return textio.Errorf(name, int(fault.Line), int(fault.Column), "%s", fault.Cause)
	} else if err != nil {
		return err
	}
	return f.print(cmd.OutOrStdout(), result)
}

func (f *abstractFlags) print(w io.Writer, result abstract.Result) error {
	var out strings.Builder
	if f.format == "smtlib" {
		out.WriteString(result.Upper.SMTLIB())
	} else {
		printLines(&out, result.Upper.String())
	}
	if result.Met {
		out.WriteString("; the strongest value: the upper and lower values met\n")
	} else {
		out.WriteString("; sound, but there may be a stronger value: the upper and lower values did not meet\n")
	}
	_, err := fmt.Fprint(w, out.String())
	return err
}
