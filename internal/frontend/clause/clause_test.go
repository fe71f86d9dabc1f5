package clause_test

import (
	"errors"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/clause"
	"github.com/pincer/pincer/internal/solver/num"
)

// scope has the parameters a, a signed byte, and b, an unsigned word.
type scope struct{ b *clause.Builder }

func (s scope) Name(name string) (clause.Operand, error) {
	if i := strings.Index("ab", name); i >= 0 && len(name) == 1 {
		return s.b.Number(s.b.Param(i)), nil
	}
	if text, ok := map[string]string{"TWO": "1 + 1", "ALL": "~0u", "LOOP": "LOOP"}[name]; ok {
		return s.b.Expand(name, text)
	}
	return nil, errors.New("no such name")
}

func (scope) Type(name string) (cfg.Type, bool) {
	return cfg.Unsigned(8), name == "u8" || name == "unsigned char"
}

func compile(language clause.Language, line string) (*cfg.Clause, error) {
	c, err := clause.Read(language, line, cfg.Pos{File: "f", Line: 3, Column: 1})
	if c == nil {
		return nil, err
	}
	return c.Compile([]cfg.Param{{Type: cfg.Signed(8)}, {Type: cfg.Unsigned(64)}}, func(b *clause.Builder) clause.Scope { return scope{b} })
}

func holds(t *testing.T, language clause.Language, text string, a int64, b uint64) bool {
	t.Helper()
	c, err := compile(language, "pincer:requires "+text)
	if err == nil {
		err = c.Test.Verify()
	}
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	_, outcome := (&cfg.Interpreter{Steps: 1e6}).Run(c.Test, []cfg.Datum{cfg.Known(num.I(a)), cfg.Known(num.U(b))})
	return outcome == cfg.Returned
}

func TestMeaning(t *testing.T) {
	for language, table := range map[clause.Language]map[string]bool{
		clause.C: {
			"a & 1 == 0": false, "(a & 4) == 4": true, "1 << 2 + 1 == 8": true, "b + 1 > b": true, "-4 <= a < 0": true, "-2 <= a < 0": false,
			"(unsigned char)a == 253": true, "(a) - 1 == -4": true, "a ? b : 0": true, "!a": false, "010 + 0x10uL == 24": true,
			`'\n' + '\0' == 10`: true, "2 * TWO == 4": true, "a / 2 == -1 && a % 2 == -1": true, "~a == 2": true,
			"!(1 / (a + 3))": false, "a == -3 || 1 / (a + 3)": true, "1 << b": false, "max(a, 1'000) == 1000 // why": true,
		},
		clause.Rust: {"a & 1 == 1": true, "a as u8 == 253_u8": true, "b.min(3) == 010 - 7": true, "b'a' == 97": true},
		clause.Go:   {"1<<2+1 == 5": true, "a&^1 == -4": true, "u8(a) == 0b1111_1101": true, "^a == 2": true},
	} {
		for text, want := range table {
			if got := holds(t, language, text, -3, 1<<64-1); got != want {
				t.Errorf("%s is %v", text, got)
			}
		}
	}
}

// Go's constants are exact too, so its type checker says what a clause should mean.
func TestAgainstConstants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var expression func(depth int) string
	expression = func(depth int) string {
		pick := func(words string) string { return strings.Fields(words)[random.IntN(len(strings.Fields(words)))] }
		switch n := random.IntN(8); {
		case depth == 0:
			return pick("a b a b 1 7 255")
		case n == 0:
			return pick("- ^") + "(" + expression(depth-1) + ")"
		case n == 1:
			return "(" + expression(depth-1) + pick("<< >>") + pick("0 3 40") + ")"
		}
		return expression(depth-1) + " " + pick("+ - * / % & | ^ &^") + " " + expression(depth-1)
	}
	for range 2000 {
		text, a, b := expression(2), int64(int8(random.Uint32())), random.Uint64()>>random.IntN(64)
		value, err := types.Eval(token.NewFileSet(), nil, token.NoPos, strings.NewReplacer("a", fmt.Sprintf("(%d)", a), "b", fmt.Sprint(b)).Replace(text))
		if err != nil {
			if strings.Contains(err.Error(), "division by zero") && holds(t, clause.Go, text+" != 1<<200", a, b) {
				t.Errorf("%s holds with a = %d, b = %d, though it divides by zero", text, a, b)
			}
			continue
		}
		if want := constant.ToInt(value.Value).ExactString(); !holds(t, clause.Go, text+" == "+want, a, b) {
			t.Errorf("%s is not %s with a = %d, b = %d", text, want, a, b)
		}
	}
}

func TestErrors(t *testing.T) {
	for line, want := range map[string]string{
		" pincer:requires":             "f:3:17: the clause ends where a name or a number should follow",
		"pincer:ensures a = 1":         `f:3:18: expected an operator or the end of the clause, but found "="`,
		"pincer:ensures (a":            `f:3:18: the clause ends where ")" should follow`,
		"pincer:ensures a < c":         "f:3:20: no such name",
		"pincer:ensures a < b > 0":     "f:3:22: > after < needs parentheses",
		"pincer:ensures a < 09":        "f:3:20: 09 is not an integer",
		"pincer:ensures a->x":          "f:3:19: a number has no members",
		"pincer:ensures f(a, b)":       "f:3:16: a clause cannot call f with 2 arguments",
		"pincer:ensures a != NULL + 1": "f:3:21: this is a pointer, where a number is needed",
		"pincer:ensures a << 5000":     "f:3:18: this may need more than 1024 bits",
		"pincer:ensures a != ALL":      `f:3:21: ALL stands for "~0u", which a clause cannot evaluate`,
		"pincer:ensures LOOP":          `f:3:16: LOOP stands for "LOOP", which a clause cannot evaluate`,
		"pincer:require a":             "f:3:8: pincer:require is not a directive: write requires, ensures or invariant",
		"pincer:ignore index why":      "<nil>",
		"see pincer:requires":          "<nil>",
	} {
		if _, err := compile(clause.C, line); fmt.Sprint(err) != want {
			t.Errorf("%s: got %v, want %s", line, err, want)
		}
	}
}

func FuzzCompile(f *testing.F) {
	f.Add("(a ? b : '\\'') <= min(a, b)[0].x << !(u8)a")
	f.Fuzz(func(t *testing.T, text string) {
		for language := range clause.Rust + 1 {
			if c, _ := compile(language, "pincer:requires "+text); c != nil && c.Test.Verify() != nil {
				t.Error(c.Test.Verify())
			}
		}
	})
}
