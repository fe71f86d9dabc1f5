package pincer_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers says what each part of the tree may import of this module besides
// itself. A name stands for its folder and all below it; "." is the root package alone.
var layers = map[string][]string{
	"internal/solver":       {},
	"internal/cfg":          {"internal/solver/num"},
	"internal/frontend":     {"internal/cfg", "internal/solver/num", "internal/tuning"},
	"internal/memory":       {"internal/cfg", "internal/solver/num", "internal/transformers/ranges", "internal/tuning"},
	"internal/domains":      {"internal/solver", "internal/tuning"},
	"internal/transformers": {"internal/cfg", "internal/domains", "internal/solver", "internal/tuning"},
	"internal/fixpoint":     {"internal/cfg", "internal/domains", "internal/solver", "internal/transformers", "internal/tuning"},
	"internal/contracts":    {"internal/cfg", "internal/domains", "internal/fixpoint", "internal/solver", "internal/transformers", "internal/tuning"},
	"internal/refute":       {"internal/cfg", "internal/domains", "internal/solver", "internal/transformers", "internal/tuning"},
	"internal/prove":        {"internal/cfg", "internal/contracts", "internal/domains", "internal/fixpoint", "internal/refute", "internal/solver", "internal/transformers", "internal/tuning"},
	"internal/machine":      {"internal/cfg", "internal/frontend", "internal/refute", "internal/solver/num", "internal/tuning"},

	"internal/tuning":             {},
	"report":                      {},
	"internal/product/source":     {"report"},
	"internal/product/finding":    {"report"},
	"internal/product/reportfile": {"report"},
	"internal/product/format":     {"report", "internal/product/finding", "internal/product/source"},
	"internal/product/baseline":   {"report", "internal/product/reportfile", "internal/solver"},
	"internal/product/gate":       {"report", "internal/product/baseline", "internal/product/finding", "internal/product/source"},

	"internal/product/atomicfile": {},
	"internal/product/cache":      {},
	"internal/product/config":     {},
	"internal/product/memlimit":   {},
	"internal/checkkind":          {},
	"internal/testenv":            {},
	"internal/textio":             {},
	"internal/release":            {"internal/product/atomicfile"},
	"internal/oracle":             {"report"},

	"solver":       {"internal/solver"},
	"abstract":     {"solver", "internal/domains", "internal/solver", "internal/transformers"},
	".":            {"internal", "report"},
	"vet":          {".", "internal", "report"},
	"internal/cli": {".", "abstract", "internal", "report", "solver"},
	"internal/lsp": {".", "internal/product", "internal/tuning", "report"},
	"cmd":          {"internal", "vet"},
}

func within(dir string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return dir == folder || strings.HasPrefix(dir, folder+"/") })
}

func mayImport(from, to string) bool {
	for layer, allowed := range layers {
		if within(from, layer) {
			return within(to, layer) || within(to, allowed...) || to == "internal/textio" && layer != "report" || to == "internal/checkkind" && layer != "internal/solver"
		}
	}
	return false // a new part needs a line in layers
}

func TestImportRules(t *testing.T) {
	const module = "github.com/pincer/pincer"
	imports := 0
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || name != "." && entry.Name()[0] == '.'):
			return filepath.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if rest, ours := strings.CutPrefix(imported, module); ours {
				imports++
				if to := path.Clean("." + rest); !mayImport(path.Dir(filepath.ToSlash(name)), to) {
					t.Errorf("%s must not import %s", name, to)
				}
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Fatalf("saw %d imports, error %v", imports, err)
	}
}

func TestImportRulesForbid(t *testing.T) {
	for from, to := range map[string]string{
		"internal/solver/sat":    "internal/cfg",
		"internal/cfg":           "internal/solver/term",
		"internal/frontend/llvm": "internal/domains",
		"internal/fixpoint":      "internal/frontend/golang",
		"report":                 "internal/textio",
		"internal/unlisted":      "report",
	} {
		if mayImport(from, to) {
			t.Errorf("%s may import %s", from, to)
		}
	}
}
