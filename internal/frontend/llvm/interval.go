package llvm

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
)

// An interval is empty if its ends are crossed. Front ends may not import the domains, which have their own.
type interval struct{ least, greatest num.Int }

func nothing() interval { return interval{least: num.I(1)} }

func only(n num.Int) interval { return interval{n, n} }

func whole(t cfg.Type) interval { return interval{t.Min(), t.Max()} }

func (i interval) empty() bool { return i.greatest.Less(i.least) }

func (i interval) includes(j interval) bool {
	return j.empty() || !j.least.Less(i.least) && !i.greatest.Less(j.greatest)
}

func (i interval) join(j interval) interval {
	switch {
	case i.empty():
		return j
	case j.empty():
		return i
	}
	return interval{num.Min(i.least, j.least), num.Max(i.greatest, j.greatest)}
}

// wrapped returns the values of t that are congruent to those of i.
func (i interval) wrapped(t cfg.Type) interval {
	if i.empty() {
		return i
	}
	shift := t.Wrap(i.least).Sub(i.least)
	if moved := (interval{i.least.Add(shift), i.greatest.Add(shift)}); whole(t).includes(moved) {
		return moved
	}
	return whole(t)
}
