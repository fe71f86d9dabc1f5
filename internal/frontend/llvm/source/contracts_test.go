package source

import (
	"fmt"
	"strings"
	"testing"
)

func unitOf(name, text string) Unit {
	return NewSources(func(path string) []byte { return map[string][]byte{name: []byte(text)}[path] }).Unit([]string{name})
}

// describe spells out the declarations that have clauses. An @ stands for a comment with one.
func describe(name, text string) string {
	list, err := unitOf(name, strings.ReplaceAll(text, "@", "/* pincer:requires true */")).Contracts()
	if err != nil {
		return err.Error()
	}
	var out []string
	for _, d := range list {
		var params []string
		for _, p := range d.Params {
			params = append(params, p.Name+":"+Spell(p.Type, " "))
		}
		out = append(out, fmt.Sprint(d.Name, params, d.Aliases))
	}
	return strings.Join(out, " ")
}

func TestDeclarations(t *testing.T) {
	for name, table := range map[string]map[string]string{
		"t.cc": {
			"@ API(int) f(struct s *p, unsigned, char b[]) NONNULL(1);":            "f[p:struct s * :unsigned b:char [ ]] []",
			"extern \"C\" { BEGIN @ __attribute__((x)) void f(void); }":            "f[] []",
			"namespace a::b { class C : D { public: @ C(int n = 1) : m(n) {} }; }": "a::b::C::C[n:int] []",
			"@ template <class T> V<T> W<T>::g(M<int, T> m) { if (m) {} }":         "W::g[m:M < int , T >] []",
			"struct S { @ bool operator()(int i); };":                              "S::operator()[i:int] []",
			"#if A\nint f(int a) {\n#else\nint f() {\n#endif\n}\n@ int g(T);":      "g[:T] []",
			"#if 0\n@ int f();\n#else\n@ int g();\n#endif":                         "g[] []",
			"auto s = R\"x(\" @ )x\"; char *t = \"@\";":                            "",
			"/* pincer:invariant 1 */ typedef struct { int n; } box, *boxes;":      "[] [box]",
			"int f() { @ g(); }":                      "t.cc:1:30: pincer:requires must stand before the declaration of a function",
			"int f(); // pincer:requires 1\nint g();": "t.cc:1:29: pincer:requires must stand before the declaration of a function",
			"@ int (*p)(int);":                        "t.cc:1:20: pincer:requires must stand before the declaration of a function",
			"// pincer:invariant 1\nint f();":         "t.cc:1:21: pincer:invariant must stand before the declaration of a struct or a class",
			"/*\n * pincer:ensures 1 +\n */":          "t.cc:2:22: the clause ends where a name or a number should follow",
		},
		"t.rs": {
			"impl<'a> T for S<'a> { @ #[inline] pub(crate) fn f<'b>(&'b self, mut s: &[u8]) -> u8 { b'{' } }": "S::f[self: s:& [ u8 ]] []",
			"const S: &str = \"\n@\"; const R: &str = r#\"\"@\"#; mod m { @ fn g() {} }":                      "m::g[] []",
		},
	} {
		for text, want := range table {
			if got := describe(name, text); got != want {
				t.Errorf("%s\ngot  %s\nwant %s", text, got, want)
			}
		}
	}
}

func TestConstants(t *testing.T) {
	u := unitOf("t.cc", "#define A (B + 1)\n#if X\n#define TWICE 1\n#else\n#define TWICE 2\n#endif\n"+
		"constexpr int B = 4; int v = 3; enum e { P, Q = 5, R,\n#ifdef Y\nS,\n#endif\nT, U = 9 };")
	for name, want := range map[string]string{"A": "( B + 1 )", "B": "4", "P": "(0) + 0", "R": "(5) + 1", "U": "(9) + 0", "T": "", "TWICE": "", "v": ""} {
		if got, _ := u.Constant(name); got != want {
			t.Errorf("%s is %q, want %q", name, got, want)
		}
	}
}

// No text may stop the scanner, however damaged.
func FuzzContracts(f *testing.F) {
	f.Add("@ template <class T> V<T> W<T>::g(M<int, T> m, [) { enum { a, b } ; } @ operator ( ] } typedef struct {")
	f.Fuzz(func(_ *testing.T, text string) {
		for _, name := range []string{"t.c", "t.rs"} {
			describe(name, text)
			unitOf(name, text).Constant("b")
		}
	})
}
