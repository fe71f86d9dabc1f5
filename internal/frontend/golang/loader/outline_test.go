package loader

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAnOutlineSeesCodeAndContractsButNoLayout(t *testing.T) {
	dir := t.TempDir()
	outline := func(body string) [32]byte {
		for name, text := range map[string]string{"go.mod": "module m\n\ngo 1.24\n", "unsaved": "package m\n" + body} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		matched, err := Packages(t.Context(), Config{Dir: dir, Overlay: Overlay{filepath.Join(dir, "m.go"): filepath.Join(dir, "unsaved")}}, ".")
		if err != nil {
			t.Fatal(err)
		}
		source, errs := matched[0].Check()
		if errs != nil {
			t.Fatal(errs)
		}
		hash, _ := matched[0].Outline(source, 1000)
		return hash
	}
	want := outline("func F(n int) int { return n + 1 }\n")
	for body, same := range map[string]bool{
		"\n// F adds.\nfunc F(n int) int {\n\t// pincer:ignore overflow small\n\treturn n+1 }\n": true,
		"func F(n int) int { return n + 2 }\n":                                                   false,
		"// pincer:requires n < 9\nfunc F(n int) int { return n + 1 }\n":                         false,
	} {
		if (outline(body) == want) != same {
			t.Errorf("%q: want the same %v", body, same)
		}
	}
}
