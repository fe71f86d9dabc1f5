package library

import (
	"math"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

func characters() []entry {
	signed := details{signed: true}
	return []entry{
		{"isdigit", ir.Int, takes(number()), pure(Result{Rule: Digit}), signed},
		{"tolower toupper", ir.Int, takes(number()), pure(Result{Rule: Recased}), signed},
		{"isalnum isalpha isascii isblank iscntrl isgraph islower isprint ispunct isspace isupper isxdigit", ir.Int, takes(number()), Model{}, signed},
		{"toascii", ir.Int, takes(number()), pure(within(0, 127)), signed},
		{"__ctype_b_loc", ir.Pointer, nil, pure(Result{Rule: Classes}), details{}},
		{"__ctype_tolower_loc __ctype_toupper_loc", ir.Pointer, nil, pure(Result{Rule: Cases}), details{}},
	}
}

func numbers(t target) []entry {
	const reals = "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp exp2 expm1 log log2 log10 log1p logb pow sqrt " +
		"cbrt hypot fmod remainder floor ceil round rint nearbyint trunc fabs fmin fmax fdim fma copysign nextafter ldexp scalbn erf erfc tgamma"
	const rounded = "lround llround lrint llrint"
	precisions := func(names string) string { return names + " " + forms(names, "f l", "") }
	plain, signed, maths := details{}, details{signed: true}, details{variadic: true, runs: mathErrors}
	parsed, end := Result{Rule: Parsed, Free: true}, output(t.pointer)
	reads := func(r Result) Model { return Model{Reach: Errno, Result: r, SetsEnd: true} }
	swap := Model{Kind: Same}
	if t.littleEndian {
		swap = Model{Kind: Compute, Name: "bswap"}
	}
	return []entry{
		{"abs labs llabs imaxabs", ir.Int, takes(number()), Model{Kind: Compute, Name: "abs"}, signed},
		{"htons ntohs htonl ntohl", ir.Int, takes(number()), swap, plain},
		{"ffs", ir.Int, takes(number()), pure(within(0, 32)), signed},
		{"ffsl", ir.Int, takes(number()), pure(within(0, 8*t.long)), signed},
		{"ffsll", ir.Int, takes(number()), pure(within(0, 64)), signed},
		{"atoi atol atoll", ir.Int, takes(text()), setsErrno(parsed), signed},
		{"atof", ir.Float, takes(text()), setsErrno(Result{}), plain},
		{"strtol strtoll strtoimax", ir.Int, takes(text(), end, number()), reads(parsed), signed},
		{"strtoul strtoull strtoumax", ir.Int, takes(text(), end, number()), reads(parsed), plain},
		{"strtod strtof strtold", ir.Float, takes(text(), end), reads(Result{}), plain},

		{"rand", ir.Int, nil, inSystem(free(within(0, t.randMax))), signed},
		{"random lrand48", ir.Int, nil, inSystem(free(within(0, math.MaxInt32))), signed},
		{"mrand48", ir.Int, nil, setsErrno(free(within(math.MinInt32, math.MaxInt32))), signed},
		{"rand_r", ir.Int, takes(output(4)), pure(within(0, t.randMax)), signed},
		{"nrand48", ir.Int, takes(output(6)), pure(within(0, math.MaxInt32)), signed},
		{"jrand48", ir.Int, takes(output(6)), pure(within(math.MinInt32, math.MaxInt32)), signed},
		{"drand48", ir.Float, nil, Model{}, plain},
		{"arc4random", ir.Int, nil, setsErrno(Result{Free: true}), plain},
		{"arc4random_uniform", ir.Int, takes(number()), setsErrno(upTo(0, 0)), plain},
		{"srand srandom srand48", ir.Other, takes(number()), inSystem(Result{}), plain},

		{precisions(reals), ir.Float, takes(floating()), setsErrno(Result{}), maths},
		{precisions(rounded), ir.Int, takes(floating()), setsErrno(Result{}), maths},
		{precisions("frexp"), ir.Float, takes(floating(), output(t.integer)), setsErrno(Result{}), maths},
		{"modf", ir.Float, takes(floating(), output(8)), setsErrno(Result{}), maths},
		{"modff", ir.Float, takes(floating(), output(4)), setsErrno(Result{}), maths},
	}
}
