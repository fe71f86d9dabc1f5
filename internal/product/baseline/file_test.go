package baseline

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/report"
)

// The fixture is frozen: baselines that users have committed must stay readable.
func fixture(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestVersion1(t *testing.T) {
	b, err := Parse("b.json", []byte(fixture(t)))
	if err != nil {
		t.Fatal(err)
	}
	fn := b.Functions[0]
	types := map[string]report.Range{"i": {Min: "-2147483648", Max: "2147483647"}, "m": {Min: "1"}, "n": {Min: "0", Max: "255"}}
	if diff := cmp.Diff(types, fn.Invariants[0].Types); diff != "" {
		t.Errorf("types, -want +got:\n%s", diff)
	}
	if got := fn.Checks[0].Severity(); got != ViolatedByArguments {
		t.Errorf("severity %d", got)
	}
	again, err := b.Marshal()
	if diff := cmp.Diff(strings.Replace(fixture(t), `"version": 1`, `"version": 3`, 1), string(again)); err != nil || diff != "" {
		t.Errorf("written again: %v, -want +got:\n%s", err, diff)
	}
}

func TestDamageIsRefused(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 4, "functions": 7`, "b.json:1:31: the baseline has version 4, but this release reads up to 3"},
		{`"version": 1, `, ``, `it has no "version"`},
		{`"format": "pincer-baseline", `, ``, "not a baseline"},
		{`"checks"`, `"chekcs"`, `b.json:19:6: damaged baseline: unknown key "chekcs"`},
		{`"proved"`, `"provd"`, `b.json:2:12: damaged baseline: function größe: "provd" is not a verdict`},
		{`"u8"`, `"u"`, `"u" is not a type`},
		{`"1.."`, `"x.."`, `the type of m is malformed`},
		{`"const": "5"`, `"const": "five"`, `the fact "m == 5" is malformed`},
		{`"m == 5"`, `""`, `the fact "" is malformed`},
		{`"kind": "exit"`, `"kind": "end"`, `"end" is not a kind of invariant`},
		{"  ], \"checks\"", "<<<<<<< HEAD\n  ], \"checks\"", "b.json:19:1: unresolved merge conflict"},
	} {
		_, err := Parse("b.json", []byte(strings.Replace(fixture(t), c.from, c.to, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.to, err, c.want)
		}
	}
	text := strings.TrimSpace(fixture(t))
	for n := range len(text) {
		if _, err := Parse("b.json", []byte(text[:n])); err == nil {
			t.Fatalf("accepted the first %d bytes", n)
		}
	}
}

// FuzzParse holds that whatever is accepted can be written back, and means the same then.
func FuzzParse(f *testing.F) {
	f.Add([]byte(fixture(f)))
	f.Fuzz(func(t *testing.T, text []byte) {
		before, err := Parse("b.json", text)
		if err != nil {
			return
		}
		written, err := before.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		after, err := Parse("b.json", written)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range Changes(Diff(before, after)) {
			if c.Kind != Equal {
				t.Errorf("%+v", c)
			}
		}
	})
}
