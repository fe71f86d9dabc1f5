// Package cli is the pincer command line: flags, help, and exit codes.
//
// Each command has a constructor in a file of its name. It reads and writes only
// through its cobra.Command, and returns errors for [Run] to print.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/pincer/pincer/internal/product/memlimit"
	"github.com/pincer/pincer/internal/textio"
)

// An exitStatus is an error that only sets the exit code: its cause has been printed.
type exitStatus int

const (
	exitFindings exitStatus = 1 // something needs attention
	exitBadInput exitStatus = 2 // wrong usage or unreadable input
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Run executes one command line and returns its exit code.
func Run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(withLongStd(args))
	root.SetIn(stdin)
	stderr = textio.NewLogWriter(stderr)
	root.SetOut(textio.NewLogWriter(stdout))
	root.SetErr(stderr)
	err := root.Execute()
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return int(status)
	}
	message := err.Error()
	if _, positioned := errors.AsType[*textio.Error](err); !positioned {
		message = "pincer: " + message
	}
	printLines(stderr, message)
	return int(exitBadInput)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pincer",
		Short: "Find numeric invariants and prove checks in C, C++, Rust and Go",
		Long: `Pincer finds what holds of the integers in a program, and uses it to prove that
indexes, divisions, shifts, conversions and assertions cannot fail. It reads
C, C++, Rust, Go and LLVM IR.`,
		Example: `  pincer analyze ./...             invariants and verdicts for a Go module
  pincer analyze .                 the same for a crate, or a folder of C or C++
  pincer init                      write the settings and a baseline
  pincer check                     only what needs attention; exits 1 if there is any
  pincer solve problem.smt2        run an SMT-LIB script`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("pincer {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nRun '%s --help' for usage", err, cmd.CommandPath())
	})
	for _, cmd := range []*cobra.Command{
		newInitCommand(), newAnalyzeCommand(), newCheckCommand(), newExplainCommand(), newDiffCommand(), newMergeCommand(), newAbstractCommand(), newSolveCommand(), newLSPCommand(),
	} {
		root.AddCommand(guarded(cmd))
	}
	return root
}

// guarded makes a command end with an error, and not with a stack trace, when memory runs out.
func guarded(cmd *cobra.Command) *cobra.Command {
	run := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return memlimit.Guard(cmd.Context(), func(ctx context.Context) error {
			cmd.SetContext(ctx)
			return run(cmd, args)
		})
	}
	return cmd
}

// unguarded returns what a [textio.LogWriter] writes to, or else w.
func unguarded(w io.Writer) io.Writer {
	if log, ok := w.(*textio.LogWriter); ok {
		return log.Unwrap()
	}
	return w
}

// printLines writes a message that may quote the input.
func printLines(w io.Writer, message string) {
	for line := range strings.SplitSeq(strings.TrimRight(message, "\n"), "\n") {
		fmt.Fprintln(w, textio.Printable(line))
	}
}

// interruptible returns a context that ends at Ctrl-C or, unless it is zero,
// after timeout. A second Ctrl-C ends the process.
func interruptible(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	if timeout == 0 {
		return ctx, stop
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	return ctx, func() { cancel(); stop() }
}

// oneStdin refuses to read standard input twice: the second reader would take it for an empty file.
func oneStdin(paths []string) error {
	if first := slices.Index(paths, "-"); first >= 0 && slices.Contains(paths[first+1:], "-") {
		return errors.New("only one file can come from standard input")
	}
	return nil
}

// readInput returns the name and decoded text of a file, or of standard input for "-".
func readInput(cmd *cobra.Command, path string) (name string, text []byte, err error) {
	if path == "-" {
		text, err = textio.ReadAll(textio.StdinName, cmd.InOrStdin())
		return textio.StdinName, text, err
	}
	text, err = textio.ReadFile(path)
	return path, text, err
}
