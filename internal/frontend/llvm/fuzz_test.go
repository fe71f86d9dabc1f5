package llvm_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm"
	"github.com/pincer/pincer/internal/textio"
)

func seedModules(t testing.TB) []string {
	texts := []string{caller, adder}
	for _, pattern := range []string{"../../../testdata/ll/*.ll", "testdata/*.ll"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			texts = append(texts, string(text))
		}
	}
	return texts
}

// refusedOrLowered checks that text is either refused with a position or lowered in full.
func refusedOrLowered(t *testing.T, text string) {
	var opts llvm.Options
	if strings.Count(text, "@main(") == 1 && len(text)%2 == 0 {
		opts.Entry = "main"
	}
	program, err := integerForm([]llvm.Source{{Name: "fuzz.ll", Text: []byte(text)}}, opts)
	if e, positioned := errors.AsType[*textio.Error](err); err == nil {
		verify(t, program)
	} else if positioned && (e.Line < 1 || e.Column < 1) || !positioned && opts.Entry == "" {
		t.Fatalf("the error has no position: %v", err)
	}
}

func FuzzLower(f *testing.F) {
	for _, text := range seedModules(f) {
		f.Add(text)
	}
	f.Fuzz(refusedOrLowered)
}

// Changing whole tokens gets past the parser far more often than changing bytes does.
func TestChangedTokens(t *testing.T) {
	classes := [][]string{
		{"0", "1", "-1", "2", "7", "64", "1000000", "4294967296", "9223372036854775807", "-9223372036854775808", "undef", "poison"},
		{"i1", "i2", "i8", "i16", "i32", "i33", "i64", "i128", "ptr", "float", "void", "{}", "[0 x i8]", "<2 x i32>", "<2 x ptr>", "{ i32, i1 }"},
		{"add", "sub nuw", "mul nsw", "sdiv exact", "urem", "shl nsw", "ashr exact", "or disjoint", "udiv", "novel"},
		{"load", "load volatile", "load atomic"},
		{"inbounds", "optnone", "internal", "constant", "global", "weak global", ""},
	}
	token := regexp.MustCompile(`[%@!]?-?[\w.]+|[^\w]`)
	for _, seed := range seedModules(t) {
		tokens, random := token.FindAllString(seed, -1), rand.New(rand.NewPCG(uint64(*firstSeed), 0))
		classes := slices.Clip(classes)
		for _, sigil := range []byte("%@!") {
			classes = append(classes, slices.DeleteFunc(slices.Clone(tokens), func(s string) bool { return len(s) < 2 || s[0] != sigil }))
		}
		for range 300 * *seeds {
			changed := slices.Clone(tokens)
			for edits := 1 + random.IntN(2); edits > 0; {
				old := changed[random.IntN(len(changed))]
				if i := slices.IndexFunc(classes, func(class []string) bool { return slices.Contains(class, old) }); i >= 0 {
					replace(changed, old, classes[i][random.IntN(len(classes[i]))], random)
					edits--
				}
			}
			text := strings.Join(changed, "")
			if refusedOrLowered(t, text); t.Failed() {
				t.Fatal(text)
			}
		}
	}
}

// replace changes one occurrence of a token, or sometimes all of them.
func replace(tokens []string, old, with string, random *rand.Rand) {
	all := random.IntN(4) == 0
	for _, i := range random.Perm(len(tokens)) {
		if tokens[i] == old {
			if tokens[i] = with; !all {
				return
			}
		}
	}
}
