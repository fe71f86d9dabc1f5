package llvm_test

import (
	"fmt"
	"math/bits"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/solver/num"
)

// An operand is a 4-bit integer in both readings.
type operand struct{ s, u int }

// An outcome is an operation's result modulo 16, if it is defined, and the check that it fails.
type outcome struct {
	value     int
	undefined bool
	fails     checkkind.Kind
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func plain(n int) outcome { return outcome{value: n} }

func fitting(n, low, high int) outcome {
	if n < low || n > high {
		return outcome{value: n, fails: checkkind.Overflow}
	}
	return plain(n)
}

func dividing(y operand, overflows bool, result func() int) outcome {
	switch {
	case y.u == 0:
		return outcome{undefined: true, fails: checkkind.Division}
	case overflows:
		return outcome{undefined: true, fails: checkkind.Overflow}
	}
	return plain(result())
}

func shifting(y operand, result outcome) outcome {
	if y.u >= 4 {
		return outcome{undefined: true, fails: checkkind.Shift}
	}
	return result
}

func operations() map[string]func(x, y operand) outcome {
	type o = operand
	return map[string]func(x, y operand) outcome{
		"add":     func(x, y o) outcome { return plain(x.u + y.u) },
		"add nsw": func(x, y o) outcome { return fitting(x.s+y.s, -8, 7) },
		"sub nuw": func(x, y o) outcome { return fitting(x.u-y.u, 0, 15) },
		"mul":     func(x, y o) outcome { return plain(x.u * y.u) },
		"mul nsw": func(x, y o) outcome { return fitting(x.s*y.s, -8, 7) },
		"mul nuw": func(x, y o) outcome { return fitting(x.u*y.u, 0, 15) },
		"udiv":    func(x, y o) outcome { return dividing(y, false, func() int { return x.u / y.u }) },
		"urem":    func(x, y o) outcome { return dividing(y, false, func() int { return x.u % y.u }) },
		"sdiv":    func(x, y o) outcome { return dividing(y, x.s == -8 && y.s == -1, func() int { return x.s / y.s }) },
		"srem":    func(x, y o) outcome { return dividing(y, x.s == -8 && y.s == -1, func() int { return x.s % y.s }) },
		"shl":     func(x, y o) outcome { return shifting(y, plain(x.u<<y.u)) },
		"shl nsw": func(x, y o) outcome { return shifting(y, fitting(x.s<<y.u, -8, 7)) },
		"shl nuw": func(x, y o) outcome { return shifting(y, fitting(x.u<<y.u, 0, 15)) },
		"lshr":    func(x, y o) outcome { return shifting(y, plain(x.u>>y.u)) },
		"ashr":    func(x, y o) outcome { return shifting(y, plain(x.s>>y.u)) },
		"and":     func(x, y o) outcome { return plain(x.u & y.u) },
		"or":      func(x, y o) outcome { return plain(x.u | y.u) },
		"xor":     func(x, y o) outcome { return plain(x.u ^ y.u) },

		"or disjoint": func(x, y o) outcome { return plain(x.u | y.u) },
		"icmp eq":     func(x, y o) outcome { return plain(bit(x == y)) },
		"icmp ult":    func(x, y o) outcome { return plain(bit(x.u < y.u)) },
		"icmp uge":    func(x, y o) outcome { return plain(bit(x.u >= y.u)) },
		"icmp sgt":    func(x, y o) outcome { return plain(bit(x.s > y.s)) },
		"icmp sle":    func(x, y o) outcome { return plain(bit(x.s <= y.s)) },

		"@llvm.smin.i4(X, Y)":        func(x, y o) outcome { return plain(min(x.s, y.s)) },
		"@llvm.umax.i4(X, Y)":        func(x, y o) outcome { return plain(max(x.u, y.u)) },
		"@llvm.scmp.i4.i4(X, Y)":     func(x, y o) outcome { return plain(bit(x.s > y.s) - bit(x.s < y.s)) },
		"@llvm.ucmp.i4.i4(X, Y)":     func(x, y o) outcome { return plain(bit(x.u > y.u) - bit(x.u < y.u)) },
		"@llvm.sadd.sat.i4(X, Y)":    func(x, y o) outcome { return plain(max(-8, min(7, x.s+y.s))) },
		"@llvm.usub.sat.i4(X, Y)":    func(x, y o) outcome { return plain(max(0, x.u-y.u)) },
		"@llvm.abs.i4(X, i1 true)":   func(x, _ o) outcome { return fitting(max(x.s, -x.s), 0, 7) },
		"@llvm.abs.i4(X, i1 false)":  func(x, _ o) outcome { return plain(max(x.s, -x.s)) },
		"@llvm.ctpop.i4(X)":          func(x, _ o) outcome { return plain(bits.OnesCount(uint(x.u))) },
		"@llvm.ctlz.i4(X, i1 false)": func(x, _ o) outcome { return plain(4 - bits.Len(uint(x.u))) },
		"@llvm.cttz.i4(X, i1 false)": func(x, _ o) outcome { return plain(bits.TrailingZeros(uint(x.u | 16))) },
		"@llvm.cttz.i4(X, i1 true)":  func(x, _ o) outcome { return outcome{bits.TrailingZeros(uint(x.u)), x.u == 0, ""} },
		"@llvm.bitreverse.i4(X)":     func(x, _ o) outcome { return plain(int(bits.Reverse8(uint8(x.u)) >> 4)) },
		"@llvm.fshl.i4(X, i4 5, Y)":  func(x, y o) outcome { return plain((x.u<<4 | 5) << (y.u % 4) >> 4) },
		"@llvm.fshr.i4(X, i4 5, Y)":  func(x, y o) outcome { return plain((x.u<<4 | 5) >> (y.u % 4)) },

		"@llvm.smul.with.overflow.i4(X, Y)": func(x, y o) outcome { return plain(bit(x.s*y.s < -8 || x.s*y.s > 7)) },
		"@llvm.usub.with.overflow.i4(X, Y)": func(x, y o) outcome { return plain(bit(x.u < y.u)) },
	}
}

// A source is one way for an operand to arise, which decides how the front end holds it.
type source struct {
	text  string // defines %V from the parameter %pV
	value func(int) int
}

func operandSources() []source {
	return []source{
		{"%V = bitcast i4 %pV to i4", func(n int) int { return n }},
		{"%V = udiv i4 %pV, 1", func(n int) int { return n }},
		{"%tV = trunc i4 %pV to i2\n%V = zext i2 %tV to i4", func(n int) int { return n & 3 }},
		{"%tV = trunc i4 %pV to i3\n%V = sext i3 %tV to i4", func(n int) int { return n&7 | n&4<<1 }},
		{"%tV = trunc i4 %pV to i1\n%V = sext i1 %tV to i4", func(n int) int { return n & 1 * 15 }},
		{"%tV = trunc i4 %pV to i1\n%V = zext i1 %tV to i4", func(n int) int { return n & 1 }},
		{"%V = add i4 -1, 0", func(int) int { return 15 }},
		{"%V = add i4 2, 0", func(int) int { return 2 }},
	}
}

func functionFor(op string, x, y source) string {
	declaration, code := "", "%r = "+op+" i4 %x, %y"
	name, _, _ := strings.Cut(op, "(")
	call := strings.NewReplacer("X", "i4 %x", "Y", "i4 %y").Replace(op)
	switch {
	case strings.HasPrefix(op, "icmp"):
		code = "%c = " + op + " i4 %x, %y\n%r = zext i1 %c to i4"
	case strings.Contains(op, "overflow"):
		declaration = "declare {i4, i1} " + name + "(...)"
		code = "%p = call {i4, i1} " + call + "\n%c = extractvalue {i4, i1} %p, 1\n%r = zext i1 %c to i4"
	case op[0] == '@':
		declaration, code = "declare i4 "+name+"(...)", "%r = call i4 "+call
	}
	return fmt.Sprintf("define i4 @f(i4 %%px, i4 %%py) {\n%s\n%s\n%s\nret i4 %%r\n}\n%s",
		strings.ReplaceAll(x.text, "V", "x"), strings.ReplaceAll(y.text, "V", "y"), code, declaration)
}

func TestEveryOperationOnEveryOperand(t *testing.T) {
	for op, want := range operations() {
		for _, x := range operandSources() {
			for _, y := range operandSources() {
				text := functionFor(op, x, y)
				f := lower(t, text, llvm.Options{}).Functions[0]
				for n := range 256 {
					a, b := x.value(n>>4), y.value(n&15)
					if got, want := evaluate(f, n>>4, n&15), want(operand{a - a&8*2, a}, operand{b - b&8*2, b}); !got.same(want) {
						t.Fatalf("on %d and %d got %+v, want %+v in\n%s", a, b, got, want, text)
					}
				}
			}
		}
	}
}

func (o outcome) same(p outcome) bool {
	return o.fails == p.fails && o.undefined == p.undefined && (o.undefined || o.value&15 == p.value&15)
}

func evaluate(f *cfg.Function, args ...int) (o outcome) {
	interpreter := cfg.Interpreter{Steps: 1000, Fail: func(site *cfg.Site) {
		if o.fails == "" {
			o.fails = site.Kind
		}
	}}
	var data []cfg.Datum
	for i, n := range args {
		data = append(data, cfg.Known(f.Params[i].Type.Wrap(num.I(int64(n)))))
	}
	results, _ := interpreter.Run(f, data)
	if o.undefined = len(results) == 0 || !results[0].Known; !o.undefined {
		n, _ := results[0].N.Int64()
		o.value = int(n)
	}
	return o
}
