package contract

import (
	"go/types"
	"math/rand"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

// expression makes up a regular expression over the characters of [arguments.text].
func (a arguments) expression(depth int) string {
	if depth == 0 {
		atoms := []string{"a", "a", "aa", "b", ".", ".", "[^a]", "", "^", "$", "é", "\uFFFD", "[0-9]", `\b`, "(?i:A)"}
		return atoms[a.Intn(len(atoms))]
	}
	x, y := a.expression(depth-1), a.expression(a.Intn(depth))
	forms := []string{x + y, x + y, x + "|" + y, "(" + x + ")", "(" + x + ")" + y, "(" + x + ")(" + y + ")"}
	for _, repeat := range []string{"*", "+", "?", "{0}", "{2}", "{0,2}", "{1,}", "+?"} {
		forms = append(forms, "("+x+")"+repeat)
	}
	return forms[a.Intn(len(forms))]
}

func TestEachRowOfRegexp(t *testing.T) {
	a := arguments{Rand: rand.New(rand.NewSource(1))}
	for i := range 300 {
		text, compiler, compile := a.expression(a.Intn(5)), "Compile", regexp.Compile
		if i%4 == 0 {
			compiler, compile = "MustCompilePOSIX", regexp.CompilePOSIX
		}
		pattern, ok := Compile(compiler, text)
		var err error
		if a.pattern, err = compile(text); ok != (err == nil) {
			t.Fatalf("%s(%q): %v", compiler, text, err)
		}
		if !ok || i%10 == 1 {
			pattern = Pattern{}
		}
		for _, r := range pattern.rows() {
			for name := range strings.FieldsSeq(r.names) {
				method, _ := reflect.TypeFor[*regexp.Regexp]().MethodByName(strings.TrimPrefix(name, "Regexp."))
				for c, n := pattern.Lookup(name), 0; ok && n < 6; n++ {
					if !try(t, a, name, method.Func, c) {
						t.Fatalf("%s panics for %q", name, text)
					}
				}
			}
		}
	}
}

func TestWhatAPatternSays(t *testing.T) {
	pattern, _ := Compile("MustCompile", `(\w+)=(ab|cde)(x)?`)
	want := "(r == nil) == (len(r) == 0) && (len(r) == 0 || len(r) == 4 && 4 <= len(r[0]) && len(r[0]) <= len(s) && 1 <= len(r[1]) && 2 <= len(r[2]))"
	if got := types.ExprString(pattern.Lookup("Regexp.FindStringSubmatch").Ensures); got != want {
		t.Errorf("got %s", got)
	}
}
