// Package cases holds statements that the compiler runs differently from how they read.
package cases

type Reader struct {
	buf []int
	pos int
	*Extra
}

type Extra struct{ at int }

func (r *Reader) next() int   { r.pos, r.Extra = r.pos+1, &Extra{9}; return 0 }
func (r *Reader) peek() int   { return r.pos }
func (r *Reader) valid() bool { return 0 <= r.pos && r.pos < len(r.buf) }
func same(n int) int          { return n }

func (r *Reader) Sum() int {
	if !r.valid() {
		return 0
	}
	return r.buf[r.pos] + r.next() // want index unproved
}

func (r *Reader) Assign() {
	if r.valid() {
		r.buf[r.pos] = r.peek() // want index proved
		r.buf[r.pos] = r.next() // want index unproved
	}
}

func (r *Reader) Embedded(a *[4]int) {
	if r.at == 1 && a[r.at] == r.next() { // want index unproved
		return
	}
}

func (r *Reader) Ordered(log func(...any)) bool {
	if r.valid() && r.buf[r.pos] > 0 && r.next() > 0 { // want index proved
		return true
	}
	if r.valid() {
		log(same(r.buf[r.pos]), r.next()) // want index proved
	}
	if r.valid() {
		log(r.buf[r.pos]) // want index proved
	}
	return false
}

func Unevaluated(grid *[3][3]int, i int) {
	for j := range grid[i] {
		grid[i][j] = 0 // want index unproved
	}
}

func NilArray(p *[3]int) {
	for range *p {
	}
	if p == nil {
		panic("nil") // want panic violated
	}
}

func LoopCopies(a *[4]int) {
	for i := 9; i >= 0; i-- {
		if i < 4 {
			a[func() int { return i }()] = 0 // want index proved
		}
	}
}

func Reassigned(a *[4]int, next func() uint, wait chan bool) {
	var i uint
	for {
		i = next()
		go func() {
			if i < 4 {
				<-wait
				a[i] = 0 // want index unproved
			}
		}()
	}
}

func Copied(n int) int {
	var a [2]int
	b := [2]int{0, 1}
	a = b
	a[0] = 1
	for _, d := range b {
		n /= d // want division unproved
	}
	return n + a[0]
}

func once(yield func() bool) { yield() }

func deferredByLoop(r *Reader) (n int) {
	for range once {
		defer func() { n, r.pos = 9, 9 }()
	}
	r.pos = 1
	return 1
}

func AfterLoopDefers(a *[4]int, first bool) {
	var r Reader
	if n := deferredByLoop(&r); first {
		a[n] = 0 // want index unproved
	} else {
		a[r.pos] = 0 // want index unproved
	}
}

func Evaluated[A ~[3]int](grid []A, i int) {
	for range grid[i] { // want index unproved
	}
}
