package llvm

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/memory"
)

const damageable = `@g = internal global i32 1
define internal i32 @callee(i32 %n) {
  %q = udiv i32 1, %n
  ret i32 %q
}
define void @damaged(ptr %p) {
  %x = load i32, ptr %p
  %y = add nsw i32 %x, 1
  %z = call i32 @callee(i32 %y)
  store i32 %z, ptr @g
  ret void
}
define i32 @spared(ptr %p) {
  store i32 2, ptr @g
  call void @damaged(ptr %p)
  %v = load i32, ptr @g
  ret i32 %v
}`

// An instruction without its operands makes the study of a function, or its lowering, panic.
func TestInternalErrorSkipsOneFunction(t *testing.T) {
	for _, op := range []ir.Op{ir.OpLoad, ir.OpAdd} {
		modules, err := load([]Source{{"t.ll", []byte(damageable)}})
		if err != nil {
			t.Fatal(err)
		}
		for _, v := range modules[0].Globals[2].Func.Blocks[0].Instrs {
			if v.Op == op {
				v.Args = nil
			}
		}
		lowered, err := newProgram(modules, Options{}, nil).lower()
		if err != nil {
			t.Fatal(err)
		}
		functions := memory.Lower(lowered, memory.Options{}).Program.Functions
		callee, damaged, spared := functions[0], functions[1], functions[2]
		if !strings.Contains(damaged.Skipped, "internal error") || damaged.HasBody() || !slices.ContainsFunc(damaged.Sites, func(s *cfg.Site) bool { return s.Kind == checkkind.Overflow }) {
			t.Errorf("op %d: got reason %q and %d sites", op, damaged.Skipped, len(damaged.Sites))
		}
		if callee.Visibility != cfg.Escaped || !callee.HasBody() {
			t.Errorf("op %d: the callee has visibility %d", op, callee.Visibility)
		}
		interpreter := cfg.Interpreter{Steps: 100, Passes: func(*cfg.Instr) bool { return true }}
		if results, _ := interpreter.Run(spared, make([]cfg.Datum, len(spared.Params))); len(results) == 0 || results[0].Known {
			t.Errorf("op %d: the caller returns %v, whatever the skipped function does", op, results)
		}
	}
}
