package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/dimacs"
	"github.com/pincer/pincer/internal/solver/driver"
	"github.com/pincer/pincer/internal/solver/external"
	"github.com/pincer/pincer/internal/solver/maxsmt"
	"github.com/pincer/pincer/internal/solver/nonlinear"
	"github.com/pincer/pincer/internal/solver/sexp"
	"github.com/pincer/pincer/internal/solver/smt"
	"github.com/pincer/pincer/internal/solver/smtlib"
	"github.com/pincer/pincer/internal/solver/term"
	"github.com/pincer/pincer/internal/textio"
	"github.com/pincer/pincer/internal/transformers/stalmarck"
)

// solveFlags holds the flags of solve.
type solveFlags struct {
	options  driver.Options
	choices  []func() // each copies one choice into options
	outside  string
	patience time.Duration
	timeout  time.Duration
	total    time.Duration
	steps    int64
	presets  []string
	k        int
}

func newSolveCommand() *cobra.Command {
	f := &solveFlags{}
	cmd := &cobra.Command{
		Use:   "solve [flags] [NAME=VALUE...] [FILE]",
		Short: "Run an SMT-LIB script, or solve a DIMACS problem",
		Long: `Solve runs an SMT-LIB 2.6 script over Bool, Int, Real, bit-vectors, arrays and
uninterpreted functions, and answers as Z3 does, with maximize, minimize and
assert-soft. Without FILE it reads standard input and answers each command as it
arrives. It also reads DIMACS CNF and WCNF.

NAME=VALUE sets an option of the script. Z3's flags -in, -smt2, -t:MS, -T:SECONDS and
-model work too, and called as z3 through a link, pincer runs this command.`,
		Example: `  pincer solve problem.smt2
  pincer solve --timeout 10s schedule.smt2     the best bounds after ten seconds
  pincer solve --maxsmt fu-malik problem.wcnf
  pincer solve --engine refine --solver 'z3 -in' problem.smt2`,
		Version: version(),
		RunE: func(cmd *cobra.Command, args []string) error {
			args, f.presets = splitOptions(args)
			if err := cobra.MaximumNArgs(1)(cmd, args); err != nil {
				return err
			}
			return onInput(f.run)(cmd, args)
		},
	}
	algorithmFlag(cmd, f, &f.options.Engine, "engine", "how to decide and optimize", map[string]driver.Engine{
		"auto": driver.Auto, "symba": driver.Symba, "symba-blackbox": driver.SymbaBlackBox,
		"linear": driver.Linear, "stalmarck": driver.Stalmarck, "refine": driver.Refine,
	})
	algorithmFlag(cmd, f, &f.options.MaxSMT, "maxsmt", "how to optimize soft constraints", map[string]maxsmt.Engine{
		"maxres": maxsmt.MaxRes, "fu-malik": maxsmt.FuMalik, "branch-and-bound": maxsmt.BranchAndBound,
	})
	algorithmFlag(cmd, f, &f.options.Guide, "nonlinear", "what guides the case splits on products", map[string]nonlinear.Guide{
		"maxsmt": nonlinear.ByMaxSMT, "omt": nonlinear.ByOMT, "cores": nonlinear.ByCores,
	})
	algorithmFlag(cmd, f, &f.options.DontCare, "dont-care", "which literals of a Boolean model to drop first", map[string]smt.Order{
		"theory": smt.TheoryFirst, "input": smt.InputOrder, "pure": smt.PureFirst, "off": smt.KeepAll,
	})
	flags := cmd.Flags()
	flags.StringVar(&f.outside, "solver", "", "`COMMAND` of an outside SMT solver, for symba-blackbox or refine")
	flags.DurationVar(&f.patience, "solver-timeout", external.DefaultPatience, "how long the outside solver may take over one reply")
	flags.DurationVar(&f.timeout, "timeout", 0, "answer unknown, with the best bounds so far, after this `DURATION` per query")
	flags.DurationVar(&f.total, "total-timeout", 0, "reply timeout and exit after this `DURATION` in all")
	flags.Int64Var(&f.steps, "steps", 0, "stop each query after `N` counted steps, with the same result on any machine")
	flags.IntVar(&f.k, "k", 1, "how deep the stalmarck engine nests case splits")
	return cmd
}

// onInput returns the body of a command that reads one file or standard input.
func onInput(run func(cmd *cobra.Command, path string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error { return run(cmd, append(args, "-")[0]) }
}

// algorithmFlag defines a flag that chooses a value by its name. The zero value is the default.
func algorithmFlag[T ~uint8](cmd *cobra.Command, f *solveFlags, value *T, name, usage string, values map[string]T) {
	names := slices.SortedFunc(maps.Keys(values), func(a, b string) int { return cmp.Compare(values[a], values[b]) })
	chosen := names[0]
	choiceFlag(cmd, &chosen, name, usage, names...)
	f.choices = append(f.choices, func() { *value = values[chosen] })
}

// resolve completes the options from the flags.
func (f *solveFlags) resolve(cmd *cobra.Command) error {
	for _, choose := range f.choices {
		choose()
	}
	if f.timeout < 0 || f.total < 0 || f.patience < 0 || f.steps < 0 || f.k < 0 {
		return errors.New("--timeout, --total-timeout, --solver-timeout, --steps and --k cannot be negative")
	}
	f.options.Refuter = func(store *term.Store, formula term.Term, b *budget.Budget) bool {
		return stalmarck.Refute(store, formula, f.k, b)
	}
	if !cmd.Flags().Changed("solver") {
		return nil
	}
	if engine := f.options.Engine; engine != driver.Auto && engine != driver.SymbaBlackBox && engine != driver.Refine {
		return errors.New("--solver needs --engine symba-blackbox or --engine refine")
	}
	args, err := external.SplitCommand(f.outside)
	if err != nil {
		return fmt.Errorf("--solver: %w", err)
	}
	f.options.Outside = &external.Command{Args: args, Patience: f.patience}
	return nil
}

func (f *solveFlags) run(cmd *cobra.Command, path string) error {
	if err := f.resolve(cmd); err != nil {
		return err
	}
	// Its answers are a protocol, in which a name comes back as it was sent. Only a runner's log is worth breaking that.
	if os.Getenv("GITHUB_ACTIONS")+os.Getenv("TF_BUILD") == "" {
		cmd.SetOut(unguarded(cmd.OutOrStdout()))
	}
	name, source := textio.StdinName, cmd.InOrStdin()
	if path != "-" {
		file, err := textio.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		name, source = path, file
	}
	input := bufio.NewReader(textio.NewReader(source))
	err := withDeadline(cmd.Context(), f.total, cmd.OutOrStdout(), func(ctx context.Context, out io.Writer) error {
		if isDIMACS(path, input) {
			return f.runDIMACS(ctx, name, input, out)
		}
		return f.runScript(ctx, input, out, cmd.ErrOrStderr(), path == "-")
	})
	if fault, ok := errors.AsType[*sexp.Error](err); ok {
		return textio.Errorf(name, int(fault.Line), int(fault.Column), "%s", fault.Cause)
	}
	return err
}

// isDIMACS goes by the file's extension, and else by its first character.
func isDIMACS(path string, input *bufio.Reader) bool {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".smt2", ".smt":
		return false
	case ".cnf", ".wcnf", ".dimacs":
		return true
	}
	for n := 1; ; n++ {
		start, err := input.Peek(n)
		if err != nil {
			return false
		}
		if start[n-1] > ' ' {
			return dimacs.Recognizes(start[n-1])
		}
	}
}

func (f *solveFlags) runDIMACS(ctx context.Context, name string, input io.Reader, out io.Writer) error {
	problem, err := dimacs.Read(name, input)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(ctx, f.timeout)
	defer stop()
	answer, failure := problem.Solve(budget.New(ctx, cmp.Or(f.steps, budget.Unlimited)), f.options)
	_, err = io.WriteString(out, answer)
	return cmp.Or(failure, err)
}

// runScript lets Ctrl-C end the current query of a dialogue, and all remaining queries of a file.
func (f *solveFlags) runScript(ctx context.Context, input io.Reader, stdout, stderr io.Writer, dialogue bool) error {
	config := smtlib.Config{
		Solver: f.options, Stdout: stdout, Stderr: stderr,
		Version: version(), Timeout: f.timeout, Steps: f.steps, Options: f.presets,
		Open: func(path string) (io.WriteCloser, error) {
			return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
		},
		Context: func() (context.Context, context.CancelFunc) { return interruptible(ctx, 0) },
	}
	if !dialogue {
		ctx, stop := config.Context()
		defer stop()
		config.Context = func() (context.Context, context.CancelFunc) { return context.WithCancel(ctx) }
	}
	return smtlib.Run(input, config)
}
