package cxx

import (
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

func TestIsLibrary(t *testing.T) {
	unit := debuginfo.Unit{Main: "/p/src/a.cc", Directory: "/p", Flags: "clang -isystem deps -isystem /p -I include"}
	for _, c := range []struct {
		name, file string
		linkage    ir.Linkage
		want       bool
	}{
		{"std::min<int>", "/usr/bin/../lib/gcc/x86_64-linux-gnu/12/../../../../include/c++/12/bits/stl_algobase.h", ir.Equivalent, true},
		{"std::sort<(lambda)>", `C:\VS\VC\Tools\include\algorithm`, ir.Internal, true},
		{"fmt::format<int>", "/p/deps/fmt.h", ir.Equivalent, true},
		{"stbi_load", "/usr/include/stb/stb_image.h", ir.External, false},
		{"stbi__get8", "/usr/include/stb/stb_image.h", ir.Internal, false},
		{"std::hash<Key>::operator()", "/p/include/key.h", ir.Equivalent, false},
	} {
		if got := isLibrary(&ir.Global{Linkage: c.linkage}, strings.Split(c.name, "::"), c.file, unit); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

func TestSplitArguments(t *testing.T) {
	got := splitArguments("std::vector<void (*)(int, int), std::allocator<int> >, Pool<3> >")
	if want := []string{"std::vector<void (*)(int, int), std::allocator<int> >", "Pool<3>"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
