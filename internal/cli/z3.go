package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// Arguments returns the arguments for [Run], given those of the process with its name. Under the name
// z3 the command is solve, and Z3's flags after solve become its own.
func Arguments(process []string) []string {
	args := slices.Clone(process[1:])
	if strings.TrimSuffix(filepath.Base(process[0]), ".exe") == "z3" {
		args = slices.Insert(args, 0, "solve")
	}
	if len(args) == 0 || args[0] != "solve" {
		return args
	}
	var own []string
	for i, arg := range args {
		if arg == "--" {
			return append(own, args[i:]...)
		}
		own = append(own, fromZ3(arg)...)
	}
	return own
}

// fromZ3 returns what stands for one argument of Z3's.
func fromZ3(arg string) []string {
	name, value, _ := strings.Cut(arg, ":")
	switch name {
	case "-in", "-smt2", "-dimacs", "-wcnf", "-nw", "-st", "-v", "-memory":
		return nil // the input shows what it is, and the others do not bear on the answers
	case "-t":
		return []string{"--timeout=" + value + "ms"}
	case "-T":
		return []string{"--total-timeout=" + value + "s"}
	case "-model":
		return []string{"dump_models=true"}
	case "-version":
		return []string{"--version"}
	}
	return []string{arg}
}

var optionPattern = regexp.MustCompile(`^[\w.-]+=[^/\\]*$`)

// splitOptions parts the arguments of solve into files, and options of the form name=value.
func splitOptions(args []string) (files, options []string) {
	for _, arg := range args {
		_, err := os.Stat(arg)
		if err != nil && optionPattern.MatchString(arg) {
			options = append(options, arg)
		} else {
			files = append(files, arg)
		}
	}
	return files, options
}

// withDeadline runs work that writes replies. Once the time is up it replies "timeout" as the last
// word, and does not wait for the work, which may be waiting for input.
func withDeadline(ctx context.Context, limit time.Duration, out io.Writer, work func(context.Context, io.Writer) error) error {
	if limit == 0 {
		return work(ctx, out)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	gate, done := &gatedWriter{out: out}, make(chan error, 1)
	go func() { done <- work(ctx, gate) }()
	select {
	case err := <-done:
		return err
	case <-time.After(limit):
		gate.close()
		_, err := io.WriteString(out, "timeout\n")
		return err
	}
}

// A gatedWriter fails once it is closed.
type gatedWriter struct {
	mutex sync.Mutex
	out   io.Writer
}

func (g *gatedWriter) Write(p []byte) (int, error) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.out == nil {
		return 0, os.ErrClosed
	}
	return g.out.Write(p)
}

func (g *gatedWriter) close() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.out = nil
}
