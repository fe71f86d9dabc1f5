// Package cases uses a converted pointer only in the function that made it or that it is returned to.
//
// native: each exported function panics.
package cases

import (
	"reflect"
	"unsafe"
)

type viewer interface{ low(*int64) *int32 }

type little struct{}

func (little) low(p *int64) *int32 { return (*int32)(unsafe.Pointer(p)) }

func FromAnInterfaceMethod() int {
	x := new(int64)
	p := viewer(little{}).low(x)
	*x = 1
	*p = 0
	return 10 / int(*x) // want division unproved
}

func boxed(p *int64) any { return (*int32)(unsafe.Pointer(p)) }

func InAnInterfaceValue() int {
	x := new(int64)
	p := boxed(x).(*int32)
	*x = 1
	*p = 0
	return 10 / int(*x) // want division unproved
}

func InATypeSwitch() int {
	x := new(int64)
	switch p := boxed(x).(type) {
	case *int32:
		*p = 1
		*x = 0
		return 10 / int(*p) // want division unproved
	}
	return 0
}

var view = little.low

func FromAFunctionValue() int {
	x := new(int64)
	p := view(little{}, x)
	*x = 1
	*p = 0
	return 10 / int(*x) // want division unproved
}

func relay(v viewer, p *int64) (*int32, error) { return v.low(p), nil }

func Relayed() int {
	x := new(int64)
	p, _ := relay(little{}, x)
	*x = 1
	*p = 0
	return 10 / int(*x) // want division unproved
}

type window struct{ bytes []byte }

func open(p *int64) any { return &window{unsafe.Slice((*byte)(unsafe.Pointer(p)), 8)} }

func InsideAStruct() int {
	x := new(int64)
	w := open(x).(*window)
	*x = 1
	clear(w.bytes)
	return 10 / int(*x) // want division unproved
}

func indexed(p *int64) map[int]*int32 { return map[int]*int32{0: little{}.low(p)} }

func InAMap() int {
	x := new(int64)
	for _, p := range indexed(x) {
		*x = 1
		*p = 0
		return 10 / int(*x) // want division unproved
	}
	return 0
}

type keeper struct{ p *int32 }

func (k *keeper) keep(v viewer, x *int64, others []*keeper) int {
	k.p = v.low(x)
	p := others[0].p
	*x = 1
	*p = 0
	return 10 / int(*x) // want division unproved
}

func KeptInAField() int {
	k := new(keeper)
	return k.keep(little{}, new(int64), []*keeper{k})
}

func InALoopBody() int {
	x := new(int64)
	p := (*int32)(unsafe.Pointer(x))
	for range func(yield func() bool) { yield() } {
		*x = 1
		*p = 0
		return 10 / int(*x) // want division unproved
	}
	return 0
}

func ByReflection() int {
	x := new(int64)
	s := reflect.NewAt(reflect.TypeFor[[8]byte](), unsafe.Pointer(x)).Elem().Bytes()
	*x = 1
	s[0] = 0
	return 10 / int(*x) // want division unproved
}

type counter struct{ at, seen int }

// A pointer of doubtful origin still keeps its own fields apart, and leaves other stores alone.
func ordinary(v any, s []int, other *counter) int {
	c := v.(*counter)
	if c.at < 0 || c.at >= len(s) {
		return 0
	}
	c.seen++
	first := s[c.at] // want index proved
	other.at = 1
	s[0] = 0
	return first / other.at // want division proved
}
