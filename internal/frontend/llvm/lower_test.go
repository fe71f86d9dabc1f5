package llvm_test

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/testenv"
)

func link(entry string, texts ...string) (*cfg.Program, error) {
	var sources []llvm.Source
	for i, text := range texts {
		sources = append(sources, llvm.Source{Name: string(rune('a'+i)) + ".ll", Text: []byte(text)})
	}
	return integerForm(sources, llvm.Options{Entry: entry})
}

const caller = `@total = external global i32
@own = internal global i32 100
declare void @add(i32)
define i32 @main() {
  call void @add(i32 5)
  %t = load i32, ptr @total
  %o = load i32, ptr @own
  %r = add i32 %t, %o
  ret i32 %r
}`

const adder = `@total = global i32 2
@own = internal global i32 0
define void @add(i32 %n) {
  %t = load i32, ptr @total
  %u = add i32 %t, %n
  store i32 %u, ptr @total
  store i32 0, ptr @own
  ret void
}`

func TestModulesAreResolvedAgainstEachOther(t *testing.T) {
	weak := "define weak void @add(i32 %n) {\nret void\n}"
	for name, c := range map[string]struct {
		texts []string
		want  outcome
	}{
		"together":             {[]string{caller, adder}, plain(107)},
		"strong replaces weak": {[]string{weak, caller, adder}, plain(107)},
		"one common variable": {[]string{strings.Replace(caller, "external global i32", "common global i32 0", 1),
			strings.Replace(adder, "global i32 2", "common global i32 0", 1)}, plain(105)},
		"alone":               {[]string{caller}, outcome{undefined: true}},
		"two definitions":     {[]string{caller, adder, adder}, outcome{undefined: true}},
		"as UTF-16 with CRLF": {[]string{utf16(strings.ReplaceAll(caller, "\n", "\r\n")), adder}, plain(107)},
	} {
		program, err := link("main", c.texts...)
		if err != nil {
			t.Fatal(name, err)
		}
		if got := evaluate(program.Entry); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func utf16(ascii string) string {
	return "\xff\xfe" + strings.Join(strings.Split(ascii, ""), "\x00") + "\x00"
}

func TestErrorsOfWholePrograms(t *testing.T) {
	for want, texts := range map[string][]string{
		`the entry "main" is not a function`: {adder},
		`the entry "main" is ambiguous`:      {caller, caller},
		"b.ll:1:1: the data layout differs":  {caller, `target datalayout = "p:32:32"`},
	} {
		if _, err := link("main", texts...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestVisibility(t *testing.T) {
	program := lower(t, `@table = global ptr @listed
define internal void @listed() { ret void }
define internal void @called() { ret void }
define internal void @passed() { ret void }
define internal void @miscalled(i32 %n) { ret void }
define internal void @in_assembly() { ret void }
declare void @take(ptr)
define void @open() {
  call void @called()
  call void @take(ptr @passed)
  call void @miscalled()
  call void asm "call in_assembly", ""()
  ret void
}`, llvm.Options{})
	for _, f := range program.Functions {
		if want := map[string]cfg.Visibility{"called": cfg.Internal, "open": cfg.Exported}[f.Name]; f.Visibility != want {
			t.Errorf("%s: got %v, want %v", f.Name, f.Visibility, want)
		}
	}
}

func TestMergedAssertionsKeepTheirLines(t *testing.T) {
	f := lower(t, `declare void @__assert_fail(ptr, ptr, i32, ptr)
define void @f(i1 %c) !dbg !0 {
  %line = select i1 %c, i32 7, i32 9, !dbg !DILocation(line: 5, scope: !0)
  call void @__assert_fail(ptr null, ptr null, i32 %line, ptr null), !dbg !DILocation(line: 0, scope: !0)
  unreachable
}
!0 = distinct !DISubprogram(name: "f", file: !DIFile(filename: "f.c", directory: ""), line: 3)`, llvm.Options{}).Functions[0]
	for c, want := range []int32{9, 7} {
		var got int32
		interpreter := cfg.Interpreter{Steps: 100, Fail: func(site *cfg.Site) { got = site.Pos.Line }}
		if interpreter.Run(f, []cfg.Datum{cfg.Known(num.I(int64(c)))}); got != want {
			t.Errorf("with c = %d, line %d fails; want %d", c, got, want)
		}
	}
}

// The function returns 1 only if the front end lays memory out as the compiler does.
const layoutProbe = `struct inner { char c; long long ll; short s; };
struct all { char a; int i; char b; long l; char c; void *p; char d; double x; char e; long double y; struct inner in[2]; char z; };
static const union { unsigned short word; unsigned char bytes[2]; } order = {0x0102};
#define AT(member) ((char *)&v->member - (char *)v == __builtin_offsetof(struct all, member))
int probe(void) {
  struct all both[2], *v = both;
  const unsigned char *first = order.bytes;
  union { unsigned short word; unsigned char bytes[2]; } local;
  local.word = 0x0304;
  local.bytes[1] = 5;
  int little = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
  return AT(i) && AT(l) && AT(p) && AT(x) && AT(y) && AT(in[1].s) && AT(z) && (char *)(v + 1) - (char *)v == sizeof *v &&
    *first == (little ? 2 : 1) && local.word == (little ? 0x0504 : 0x0305);
}`

func TestTargets(t *testing.T) {
	w := workshop{t, t.TempDir(), testenv.Tool(t, "clang-19", "clang")}
	w.write("probe.c", layoutProbe)
	for _, target := range []string{
		"x86_64-linux-gnu", "i386-linux-gnu", "armv7-none-eabi", "aarch64_be-linux-gnu", "riscv32", "riscv64", "avr", "msp430",
		"arm64-apple-macos", "x86_64-pc-windows-msvc", "i686-pc-windows-msvc", "wasm32", "powerpc-linux-gnu", "s390x-linux-gnu",
	} {
		text := w.run(w.clang, "--target="+target, "-w", "-g", "-S", "-emit-llvm", "probe.c", "-o", "-")
		if got := evaluate(lower(t, text, llvm.Options{}).Functions[0]); got != plain(1) {
			t.Errorf("%s: got %+v", target, got)
		}
	}
}

// integerForm lowers sources to what the engine gets.
func integerForm(sources []llvm.Source, opts llvm.Options) (*cfg.Program, error) {
	program, err := llvm.Lower(sources, opts)
	if err != nil {
		return nil, err
	}
	return memory.Lower(program, memory.Options{KeepLoops: true}).Program, nil
}
