package library

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// describe returns the model of the first instruction of @f, in a module with the given further text.
func describe(t *testing.T, call, rest string) Model {
	t.Helper()
	m, err := ir.Parse("t.ll", []byte("define void @f(ptr %p, i64 %n) {\n"+call+"\nret void\n}\n"+rest))
	if err != nil {
		t.Fatal(err)
	}
	return New([]*ir.Module{m}).Describe(m.Globals[0].Func.Blocks[0].Instrs[0])
}

func TestEntriesReferToTheirOwnArguments(t *testing.T) {
	m, _ := ir.Parse("t.ll", []byte("declare void @f()"))
	for name, e := range New([]*ir.Module{m}).functions {
		isNumber := func(i int) bool { return i < len(e.params) && e.params[i].class == ir.Int }
		sizes := []Size{e.Block.Size}
		for _, p := range e.params {
			sizes = append(sizes, p.Size)
		}
		for _, size := range sizes {
			for i := range 32 {
				if size.Factors.Has(i) && !isNumber(i) {
					t.Errorf("%s: a size has argument %d as a factor", name, i)
				}
			}
		}
		if e.Result.Rule == UpTo && !isNumber(e.Result.Bound) || e.Block.Alignment > 0 && !isNumber(e.Block.Alignment-1) {
			t.Errorf("%s: a bound or an alignment is no number", name)
		}
		if e.Terminate && e.Kind != Print && e.params[0].Measure != Counted {
			t.Errorf("%s leaves a string in a buffer without a size", name)
		}
	}
}

func TestEveryOperatorCallsEveryReplacement(t *testing.T) {
	for _, call := range []string{
		"call ptr @_Znam(i64 %n)", "call ptr @_ZnwmRKSt9nothrow_t(i64 %n, ptr %p)", "call ptr @_ZnamSt11align_val_t(i64 %n, i64 64)",
		"call void @_ZdlPvm(ptr %p, i64 %n)", "call void @_ZdaPvmSt11align_val_t(ptr %p, i64 %n, i64 64)", "call void @_ZdaPvRKSt9nothrow_t(ptr %p, ptr %p)",
	} {
		declaration := strings.NewReplacer("call", "declare", " %n", "", " %p", "", " 64", "").Replace(call) + "\n"
		if m := describe(t, call, declaration); m.Reach != Errno {
			t.Errorf("%s: alone, it has reach %d", call, m.Reach)
		}
		for replacement, hooks := range map[string]bool{"_Znwm": true, "_ZdlPvSt11align_val_t": true, "malloc": true, "_sbrk": true, "_ZnwmPv": false, "_ZdlPvS_": false} {
			m := describe(t, call, declaration+"define void @"+replacement+"() {\nret void\n}")
			if (m.Reach == Callback) != hooks || hooks && m.Kind == Allocate {
				t.Errorf("%s beside %s: got reach %d and kind %d", call, replacement, m.Reach, m.Kind)
			}
		}
	}
}

func TestOnlyTheWorldChooses(t *testing.T) {
	for name, free := range map[string]bool{
		"read_sensor": true, "_ZN6device4readEv": true, "rand": true, "getpid": false, "localtime_r": false, "pthread_self": false,
		"__cxa_guard_acquire": false, "__divti3": false, "_ZNKSt7__cxx1112basic_stringIcE4sizeEv": false, "_ZNSs4findEcm": false,
		"_ZN10__cxxabiv13fooEv": false, "_ZN5other4main17h0123456789abcdefE": false, "_RNvCs1_5other4main": false,
	} {
		if m := describe(t, "call i32 @"+name+"()", "declare i32 @"+name+"()"); m.Result.Free != free {
			t.Errorf("%s: free is %v", name, m.Result.Free)
		}
	}
}

func TestFormats(t *testing.T) {
	f, params, ok := parsePrinting("100%% of %-*.*s at %p, %.3s%ln", 1)
	want := []Param{number(), number(), textUpTo(2), {Kept: true}, {class: ir.Pointer, Measure: String, Size: Size{Unit: 3}}, destination()}
	if !ok || f.Literal != 14 || !slices.Equal(params, want) {
		t.Errorf("got %+v and %+v", f, params)
	}
	if _, _, ok := parsePrinting("%2$s %1$p", 1); ok {
		t.Error("arguments by position are taken in order")
	}
	params, ok = target{pointer: 8, integer: 4, long: 8}.parseScanning("%hhd %*s %9[]a-z] %3c %s %lu%%")
	if want := []Param{output(1), output(10), output(3), unjudged(true), output(8)}; !ok || !slices.Equal(params, want) {
		t.Errorf("got %+v", params)
	}
}
