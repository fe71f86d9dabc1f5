package sexp_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/pincer/pincer/internal/solver/sexp"
)

// readAll returns each expression or error of the source as text.
func readAll(source io.Reader) []string {
	var all []string
	for r := sexp.NewReader(source); ; {
		switch e, err := r.Read(); {
		case errors.Is(err, io.EOF):
			return all
		case err != nil:
			all = append(all, "error "+err.Error())
		default:
			all = append(all, e.String())
		}
	}
}

func TestRead(t *testing.T) {
	for input, want := range map[string][]string{
		"(a (b ()) 1.5) ; note\r\nsat": {"(a (b ()) 1.5)", "sat"},
		`(|a b| |c| "x""y" :k #xfF)`:   {`(|a b| c "x""y" :k #xfF)`},
		"(a\n  #b12 b) (c)":            {`error 2:3: malformed literal "#b12"`, "(c)"},
		") (c)":                        {"error 1:1: unexpected closing parenthesis", "(c)"},
		"\n (a (b)":                    {"error 2:2: the input ends before this parenthesis is closed"},
		`(|a\| b| |c\\|)`:              {`(|a\| b| |c\\|)`},
		"(a |b\n":                      {"error 1:4: the input ends before this | is closed"},
		"(|\n| 1x)":                    {`error 2:3: malformed literal "1x"`},
		"(a \x00)":                     {`error 1:4: unexpected character '\x00'`},
	} {
		for _, source := range []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))} {
			if got := readAll(source); !slices.Equal(got, want) {
				t.Errorf("%q: got %q, want %q", input, got, want)
			}
		}
	}
}

func TestReadStopsAtTheClosingParenthesis(t *testing.T) {
	source := strings.NewReader("(check-sat)(exit)")
	if _, err := sexp.NewReader(iotest.OneByteReader(source)).Read(); err != nil || source.Len() != len("(exit)") {
		t.Errorf("error %v, %d bytes left", err, source.Len())
	}
}

func FuzzRead(f *testing.F) {
	f.Add(`(a |b c| "d""e" (1 2.0 #b1 #x0) :f ()) g ; h`)
	f.Fuzz(func(t *testing.T, input string) {
		e, err := sexp.NewReader(strings.NewReader(input)).Read()
		if err != nil {
			return
		}
		if again := readAll(strings.NewReader(e.String())); !slices.Equal(again, []string{e.String()}) {
			t.Errorf("%q reads back as %q", e, again)
		}
	})
}
