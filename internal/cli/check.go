package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/product/baseline"
	"github.com/pincer/pincer/internal/product/format"
	"github.com/pincer/pincer/internal/product/gate"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/report"
)

const defaultBaseline = "pincer-baseline.json"

type checkCommand struct {
	analysis
	mode           string
	failOn         []string
	baselinePath   string
	updateBaseline bool
	fromReports    bool
}

func newCheckCommand() *cobra.Command {
	c := &checkCommand{mode: gate.Regressions}
	cmd := &cobra.Command{
		Use:   "check [flags] [INPUT...]",
		Short: "Print only what needs attention, and exit 1 if there is any",
		Long: `Check runs the same analysis as analyze, as a gate for CI. It fails on

  - a violation that needs no particular arguments from an outside caller, and
  - a regression against the baseline: a lost proof or a weaker invariant.

With --gate faults it fails only on new faults, which are failures that take no
particular argument or only data, and on the proofs that an edit lost.

What the baseline records is accepted. A comment "pincer:ignore KIND reason" on a
check's line, or alone on the line above, waives it.`,
		Example: `  pincer check ./...
  pincer check --gate faults ./...              the quiet gate, for every commit
  pincer check --update-baseline ./...          accept things as they are
  pincer check --fail-on unknown parser.ll      demand a proof of every check
  pincer check --also sarif=pincer.sarif ./...  text, and a file for code scanning
  pincer check --reports shard-*.json           judge a run that was split up`,
		RunE: c.run,
	}
	cmd.Flags().StringVar(&c.baselinePath, "baseline", "", "compare with the baseline in `FILE` (default "+defaultBaseline+", if it exists)")
	cmd.Flags().BoolVar(&c.updateBaseline, "update-baseline", false, "write the results to the baseline instead of judging them")
	choiceFlag(cmd, &c.mode, "gate", "what fails", gate.Modes()...)
	choicesFlag(cmd, &c.failOn, "fail-on", "also fail on", gate.Conditions()...)
	cmd.Flags().BoolVar(&c.fromReports, "reports", false, "the inputs are JSON reports of analyze, to be merged and judged")
	c.define(cmd)
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, inputs []string) error {
	inputs, err := c.start(cmd, inputs, c.baselinePath)
	if err != nil {
		return err
	}
	if c.fromReports && c.options.ReproduceDir != "" {
		return errors.New("--reproduce needs the code: give it to the runs that write the reports")
	}
	known, err := c.readBaseline(cmd)
	if err != nil {
		return err
	}
	to, err := c.output.destinations(append([]string{c.baselinePath}, inputs...)...)
	if err != nil {
		return err
	}
	var r *report.Report
	if c.fromReports {
		r, err = readReports(cmd, inputs)
	} else {
		r, err = c.analyze(cmd, inputs, to)
	}
	if err != nil {
		return err
	}
	waivers := c.sources.Annotate(r)
	current := newBaseline(r, c.resultFlags(), c.sources)
	if c.updateBaseline {
		if err := c.writeBaseline(cmd, r, known, current); err != nil {
			return err
		}
		known = current
	}
	if provisos := format.Provisos(r); provisos != "" {
		printLines(cmd.ErrOrStderr(), "pincer: warning: "+provisos)
	}
	g := gate.Gate{Mode: c.mode, FailOn: c.failOn, Baseline: known}
	if !c.isPartial(r) && c.options.Entry == "" {
		g.Searched = checkkind.Decided(c.options.Checks)
	}
	run := format.Run{Report: r, Sources: c.sources, Gated: true, Findings: g.Judge(r, current, waivers)}
	err = c.output.write(cmd, to, run)
	// Text with findings ends in the same line, which one terminal need not show twice.
	shown := len(run.Findings) > 0 && slices.Contains(to, destination{format: format.Text}) &&
		terminalWidth(cmd.OutOrStdout()) > 0 && terminalWidth(cmd.ErrOrStderr()) > 0
	if !shown && (err == nil || errors.Is(err, exitBadInput)) {
		printLines(cmd.ErrOrStderr(), format.GateLine(run))
	}
	if err == nil && gate.Fails(run.Findings) {
		return exitFindings
	}
	return err
}

// readBaseline comes before the analysis and before any update, so that a file
// that cannot be understood costs no time and is never overwritten.
func (c *checkCommand) readBaseline(cmd *cobra.Command) (*baseline.Baseline, error) {
	optional := c.updateBaseline || c.baselinePath == ""
	if c.baselinePath == "" {
		c.baselinePath = defaultBaseline
	}
	if c.baselinePath == "-" && c.updateBaseline {
		return nil, errors.New("--update-baseline needs a file, not standard input")
	}
	name, text, err := readInput(cmd, c.baselinePath)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && optional:
		return baseline.None(), checkWritable(c.baselinePath)
	case missing:
		return nil, textio.Errorf(name, 1, 1, "there is no such baseline: write it with --update-baseline")
	case err != nil:
		return nil, err
	}
	known, err := baseline.Parse(name, text)
	if err == nil && !c.updateBaseline {
		c.compareFlags(cmd, name, known)
	}
	return known, err
}

// compareFlags warns unless the baseline's results are of the same flags, for at least the run's kinds of check.
func (c *checkCommand) compareFlags(cmd *cobra.Command, name string, known *baseline.Baseline) {
	kinds, others := splitFlags(known.Flags)
	wanted, ours := splitFlags(c.resultFlags())
	if others != ours || slices.ContainsFunc(wanted, func(kind report.Kind) bool { return !slices.Contains(kinds, kind) }) {
		printLines(cmd.ErrOrStderr(), fmt.Sprintf("pincer: warning: %s was written with the flags %q, but this run has %q", name, known.Flags, c.resultFlags()))
	}
}
