package pun

import (
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/code/codetest"
)

func TestReturns(t *testing.T) {
	const header = `import "unsafe"; type box struct{ p *int32; s []byte }
func f(u unsafe.Pointer, v any, b *box, made func() *int32) *int32 {`
	for body, want := range map[string]bool{
		"return b.p":                                    false,
		"_ = (*int32)(u); return b.p":                   false,
		"return (*int32)(u)":                            true,
		"return v.(*box).p":                             true,
		"return made()":                                 true,
		"b.p = (*int32)(u); return b.p":                 true,
		"func() { b.p = (*int32)(u) }(); return b.p":    true,
		"return func() *int32 { return b.p }()":         false,
		"return func() *int32 { return (*int32)(u) }()": true,
	} {
		f := codetest.Build(t, header+body+"}").Func("f")
		if got := Find(f, func(site *ssa.CallCommon) bool { return site.StaticCallee() == nil }).Returns(f); got != want {
			t.Errorf("%s: got %v", body, got)
		}
	}
}
