package cli

import (
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/pincer/pincer/internal/textio"
)

// A progressLine is the last line of a terminal, redrawn as work gets done. A
// run that is over in a moment never shows it. It is safe for concurrent use.
type progressLine struct {
	mu      sync.Mutex
	w       io.Writer
	width   int // 0 if w is not a terminal
	text    string
	visible bool
	pending *time.Timer
}

const progressInterval = 150 * time.Millisecond

func newProgressLine(w io.Writer) *progressLine {
	p := &progressLine{w: w, width: terminalWidth(w)}
	p.show("loading")
	return p
}

func (p *progressLine) update(done, total int, name string) {
	p.show(fmt.Sprintf("[%d/%d] %s", done, total, name))
}

func (p *progressLine) show(text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.text = text; p.width > 0 && p.pending == nil {
		p.pending = time.AfterFunc(progressInterval, p.draw)
	}
}

func (p *progressLine) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pending = nil; p.width > 0 {
		// A line that wrapped could not be erased.
		fmt.Fprintf(p.w, "\r%.*s\x1b[K", p.width-1, textio.Printable(p.text))
		p.visible = true
	}
}

// warn prints a warning in place of the line, which returns with the next update.
func (p *progressLine) warn(message string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	printLines(p.w, "pincer: warning: "+message)
}

// stop erases the line for good.
func (p *progressLine) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	p.width = 0
}

func (p *progressLine) erase() {
	if p.visible {
		fmt.Fprint(p.w, "\r\x1b[K")
	}
	p.visible = false
}
