package ir

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/textio"
)

const sample = `target datalayout = "e-p:64:64-i64:64"
%pair = type { i8, %later }
%later = type <{ i16, i64 }>
$shared = comdat any
@table = internal constant [3 x i16] [i16 1, i16 -2, i16 3], align 2, !dbg !0
@"odd name" = global i32* bitcast ([3 x i16]* getelementptr inbounds ([3 x i16], [3 x i16]* @table, i64 1) to i32*)
@real = global double 1.000000e+00

define linkonce_odr noundef range(i32 0, 9) i32 @f(i32 noundef %0, ptr captures(none) %p) #0 comdat personality ptr @g !dbg !1 {
  %2 = invoke i32 (...) @g(ptr byval(%pair) align 8 %p) [ "bundle"(i32 %0) ]
          to label %3 unwind label %pad, !dbg !2
3:                      ; a comment
    #dbg_value(i32 %2, !0, !DIExpression(DW_OP_plus_uconst, 1), !2)
  call void @llvm.dbg.value(metadata !DIArgList(i32 %2, i32 %0), metadata !0, metadata !DIExpression())
  switch i32 %2, label %4 [
    i32 1, label %4
  ]
4:
  %wide = add nuw nsw i128 170141183460469231731687303715884105727, u0xFF
  %v = shl <2 x i8> splat (i8 1), <i8 1, i8 poison>
  ret i32 %2
pad:
  %caught = landingpad { ptr, i32 }
          catch ptr null
          cleanup, !dbg !2
  resume { ptr, i32 } %caught
}
declare i32 @g(...)
declare void @llvm.dbg.value(metadata, metadata, metadata)
attributes #0 = { noreturn "a"="b" memory(read, argmem: readwrite) alignstack=4 }
!0 = !{!"a } ( \22", i32 7, !1}
!1 = distinct !DISubprogram(name: "f, \22g\22", types: !{!0, null}, line: 3)
!2 = !DILocation(line: 4, column: 2, scope: !1)
`

func parse(t *testing.T, text string) *Module {
	t.Helper()
	m, err := Parse("t.ll", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestParse(t *testing.T) {
	m := parse(t, sample)
	f := m.Globals[3].Func
	if m.Globals[1].Name != "odd name" || f.Global.Linkage != Equivalent || f.Attrs != NoReturn|ArgMemOnly {
		t.Errorf("got name %q, linkage %v, attributes %b", m.Globals[1].Name, f.Global.Linkage, f.Attrs)
	}
	if want := (Attr{Attrs: NoUndef | Ranged, Low: 0, High: 9}); f.Result != want || !f.Params[1].Attrs.Args[0].Has(NoCapture) {
		t.Errorf("got result %v, parameter %v", f.Result, f.Params[1].Attrs)
	}
	var ops []Op
	for _, b := range f.Blocks {
		for _, v := range b.Instrs {
			ops = append(ops, v.Op)
		}
	}
	if want := []Op{OpCall, OpBind, OpBind, OpSwitch, OpAdd, OpShl, OpRet, OpPure, OpUnwind}; !slices.Equal(ops, want) {
		t.Errorf("got operations %v, want %v", ops, want)
	}
	if add := f.Blocks[2].Instrs[0]; add.Flags != NSW|NUW || add.Args[0].Big().BitLen() != 127 || add.Args[1].Big().Int64() != 255 || add.Line != 19 {
		t.Errorf("got %+v", add)
	}
	scope := m.Node(f.Blocks[0].Instrs[0].Debug).Field("scope").Node()
	if line, _ := scope.Field("line").Int(); line != 3 || scope.Field("name").Unquoted() != `f, "g"` {
		t.Errorf("got line %d, name %s", line, scope.Field("name").Text)
	}
}

// Every cut of a file is either a whole module or an error inside the file.
func TestTruncation(t *testing.T) {
	lastWhole := strings.Index(sample, "@table")
	for n := range len(sample) - 1 {
		_, err := Parse("t.ll", []byte(sample[:n]))
		e, positioned := errors.AsType[*textio.Error](err)
		if err != nil && (!positioned || e.Line > 1+strings.Count(sample[:n], "\n")) || err == nil && n > lastWhole+100 {
			t.Errorf("cut at %d, after %q: got %v", n, sample[max(0, n-20):n], err)
		}
	}
}

func TestMalformed(t *testing.T) {
	body := func(s string) string { return "define i32 @f(i32 %x) {\n" + s + "\n}" }
	for text, want := range map[string]string{
		"":                                   "1:1: unexpected end of file",
		"int main() {}":                      "1:1: expected a definition or declaration",
		"BC\xc0\xde":                         "1:1: this is LLVM bitcode",
		"\x00":                               "1:1: unexpected character",
		"@a = global i8 0\n@a = global i8 0": `2:1: "@a" is defined twice`,
		"@a = global [2 x i8] [i8 1]":        "1:22: the aggregate does not fit",
		"@a = global [2 x i8] c\"abc\"":      "1:23: the string does not fit",
		"@a = global ptr @b":                 `1:17: "@b" is not defined`,
		"@a = global i65537 0":               "1:13: the width of an integer must be from 1 to the limit",
		"%t = type { %t }":                   "1:1: the type contains itself",
		"@a = external global %t":            `1:22: type "%t" is not defined`,
		"!0 = !{!1}":                         "1:8: metadata !1 is not defined",
		"declare void @f() #3":               "1:19: attribute group #3 is not defined",
		`target datalayout = "p:x:y"`:        "1:21: malformed data layout",

		"@a = external global " + strings.Repeat("{", MaxNesting+1): "nesting is deeper than the limit",
		"declare void @f() a" + strings.Repeat("(", 1<<20):          "nesting is deeper than the limit",

		"@a = global i8 + + 1": "1:18: expected a value",

		body("ret i32 %y"):                                        `2:9: "%y" is not defined`,
		body("ret i64 0"):                                         "2:5: the function returns i32, not i64",
		body("br label %l"):                                       `2:10: label "%l" is not defined`,
		body("%y = add i32 %x, 1"):                                "3:1: expected a branch or return",
		body("%y = add i32 %x 1\nret i32 0"):                      "2:17: expected ','",
		body("%y = add i32 %x, one\nret i32 0"):                   "2:18: expected a value of type i32",
		body("%y = add i8 %x, 1\nret i32 0"):                      `2:13: "%x" is both i32 and i8`,
		body("%x = add i32 1, 1\nret i32 0"):                      `2:1: "%x" is defined twice`,
		body("%y = add i32 %y, 1\nret i32 0"):                     `2:1: "%y" is used where it may not be defined yet`,
		body("%y = zext i32 %x to i8\nret i32 0"):                 "2:1: the operands do not fit",
		body("%y = icmp less i32 %x, 1\nret i32 0"):               "2:16: expected a predicate",
		body("e: br label %e"):                                    "2:4: a branch leads to the entry block",
		body("br label %l\nl: %y = phi i32 [0, %l]\nbr label %l"): `3:4: the phi has no value for "%0"`,
	} {
		if _, err := Parse("t.ll", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestDominators(t *testing.T) {
	f := parse(t, `define void @f(i1 %c) {
a: br i1 %c, label %b, label %d
b: br i1 %c, label %d, label %e
d: br i1 %c, label %b, label %g
g: br label %e
dead: br label %e
e: ret void
}`).Globals[0].Func
	var got []string
	for _, b := range f.Blocks {
		for _, c := range f.Blocks[:f.Reachable] {
			if b != c && b.Dominates(c) {
				got = append(got, b.Name+c.Name)
			}
		}
	}
	if slices.Sort(got); strings.Join(got, " ") != "ab ad ae ag dg" {
		t.Errorf("got %v", got)
	}
}

func TestBytes(t *testing.T) {
	const global = `@g = constant { i8, [2 x i16], i24, ptr } { i8 -1, [2 x i16] [i16 258, i16 3], i24 66051, ptr @g }`
	for layout, want := range map[string][]byte{"e": {2, 1, 3, 0}, "E": {1, 2, 0, 3}} {
		m := parse(t, `target datalayout = "`+layout+`"`+global)
		c, got := m.Globals[0].Init, make([]byte, 4)
		if !m.Layout.Bytes(c, 2, got) || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", layout, got, want)
		}
		for _, offset := range []int64{-1, 0, 8, 16, 22} { // outside, across padding, or in an address
			if m.Layout.Bytes(c, offset, got) {
				t.Errorf("%s: knows the bytes at %d", layout, offset)
			}
		}
	}
}
