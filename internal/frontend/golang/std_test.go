package golang

import (
	"os"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/golang/loader"
)

// TestStandardLibrary lowers real code and verifies each graph. PINCER_GO_PATTERNS
// names other packages, such as std.
func TestStandardLibrary(t *testing.T) {
	patterns := strings.Fields(os.Getenv("PINCER_GO_PATTERNS"))
	if len(patterns) == 0 {
		patterns = []string{"unicode/utf8", "bytes", "slices", "sort", "container/heap", "encoding/binary", "regexp/syntax"}
	}
	packages, err := loader.Packages(t.Context(), loader.Config{}, patterns...)
	if err != nil {
		t.Fatal(err)
	}
	k := newKnowledge()
	for _, p := range packages {
		_, _, unit := k.lower(t, p, nil)
		k.learn(t, p)
		for _, f := range unit.Program.Functions {
			if f.Skipped != "" {
				t.Errorf("%s: %s", f.Symbol, f.Skipped)
			} else if err := f.Verify(); err != nil {
				t.Errorf("%s: %v", p.ID, err)
			}
		}
	}
}
