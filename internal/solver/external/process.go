package external

import (
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"

	"github.com/pincer/pincer/internal/solver/budget"
	"github.com/pincer/pincer/internal/solver/sexp"
)

const (
	maxReply   = 16 << 20 // bytes
	maxStderr  = 300      // bytes that are kept for a message
	pollPeriod = 20 * time.Millisecond
	exitGrace  = 100 * time.Millisecond
)

var errCanceled = errors.New("was interrupted")

// A process is a running solver.
type process struct {
	command *exec.Cmd
	input   io.WriteCloser
	output  io.LimitedReader
	replies *sexp.Reader
	stderr  prefix
	stopped bool
}

// A prefix keeps the start of what is written to it.
type prefix []byte

func (p *prefix) Write(text []byte) (int, error) {
	*p = append(*p, text[:min(len(text), maxStderr-len(*p))]...)
	return len(text), nil
}

func start(args []string) (*process, error) {
	p := &process{command: exec.Command(args[0], args[1:]...)}
	p.command.Stderr, p.command.WaitDelay = &p.stderr, exitGrace
	var err error
	if p.input, err = p.command.StdinPipe(); err != nil {
		return nil, err
	}
	if p.output.R, err = p.command.StdoutPipe(); err != nil {
		return nil, err
	}
	if err := p.command.Start(); err != nil {
		return nil, fmt.Errorf("could not be started: %w", err)
	}
	p.replies = sexp.NewReader(&p.output)
	return p, nil
}

// stop ends the process, and with it any read or write that waits for it.
func (p *process) stop() {
	if !p.stopped {
		p.stopped = true
		// The process may be gone already, and how it ended is in ProcessState.
		_ = p.input.Close()
		_ = p.command.Process.Kill()
		_ = p.command.Wait()
	}
}

// ask sends commands, of which only the last has a reply, and returns that. It is valid until the
// next call. After an error the process is stopped.
func (p *process) ask(b *budget.Budget, patience time.Duration, commands string) (sexp.Expr, error) {
	type reply struct {
		expr sexp.Expr
		err  error
	}
	done := make(chan reply, 1)
	p.output.N = maxReply
	// Writing and reading run apart, so that neither a deaf nor a talkative solver can block us.
	// A failed write shows as a missing reply.
	go func() { _, _ = io.WriteString(p.input, commands+"\n") }()
	go func() {
		e, err := p.replies.Read()
		for err == nil && (e.Is("success") || e.Is("unsupported")) {
			e, err = p.replies.Read()
		}
		done <- reply{e, err}
	}()
	deadline, poll := time.NewTimer(patience), time.NewTicker(pollPeriod)
	defer deadline.Stop()
	defer poll.Stop()
	for {
		select {
		case r := <-done:
			return r.expr, p.diagnose(r.err)
		case <-deadline.C:
			p.stop()
			return sexp.Expr{}, fmt.Errorf("did not answer within %s", patience)
		case <-poll.C:
			if b.Canceled() {
				p.stop()
				return sexp.Expr{}, errCanceled
			}
		}
	}
}

// diagnose says why a reply could not be read.
func (p *process) diagnose(err error) error {
	if err == nil {
		return nil
	}
	p.stop()
	if fault, ok := errors.AsType[*sexp.Error](err); ok || p.output.N == 0 {
		if p.output.N == 0 {
			return fmt.Errorf("sent a reply of more than %d bytes", maxReply)
		}
		return fmt.Errorf("sent an unreadable reply: %s", fault.Cause)
	}
	if text := strings.TrimSpace(string(p.stderr)); text != "" {
		return fmt.Errorf("ended without answering (%s): %q", p.command.ProcessState, text)
	}
	return fmt.Errorf("ended without answering (%s)", p.command.ProcessState)
}
