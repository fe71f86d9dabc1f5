// Package cases reads variables before their initializers are done, in ways that Go does not order.
package cases

import "errors"

type sizer interface{ size() int }

type plugin struct{}

var early = map[string]int{}

// Turn picks what is read.
var Turn int

func (plugin) size() (n int) {
	defer func() { _ = recover() }()
	switch Turn {
	case 0:
		if registry == nil {
			panic("too early") // want panic unproved
		}
	case 1:
		return buffers.first[2] // want index unproved
	case 2:
		if buffers.failure == nil {
			panic("too early") // want panic unproved
		}
	case 3:
		return later[2] // want index unproved
	}
	if early == nil {
		panic("made in time") // want panic proved
	}
	return 10 / steps[1] // want division proved
}

func measure[T sizer](x T) int { return x.size() }

var registry = map[string]int{"a": sizer(plugin{}).size()}

var buffers = struct {
	first   []int
	failure error
	size    int
}{make([]int, 3), errors.New("failure"), measure(plugin{})}

var later = make([]int, 3)

// The compiler lays constants out before any code runs.
var steps = []int{1, 2}
