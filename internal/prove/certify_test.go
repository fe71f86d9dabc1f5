package prove_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg/cfgtest"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove"
	"github.com/pincer/pincer/internal/testenv"
	"github.com/pincer/pincer/internal/transformers/template"
)

// Whatever the analysis concludes of a random program, in any domain, Z3 confirms.
func TestCertificatesOfRandomPrograms(t *testing.T) {
	testenv.Tool(t, "z3")
	total := 0
	for seed := range *seeds / 3 {
		program, _ := cfgtest.Program(seed)
		var scripts []string
		options := prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Assert: true, checkkind.Termination: seed%5 == 0}, Jobs: 1}
		options.Certify = func(_ string, text []byte) { scripts = append(scripts, string(text)) }
		if seed%3 == 2 {
			options.Domain = template.Domain(seed / 3 % 7)
		}
		for _, result := range prove.Analyze(t.Context(), program, options) {
			if result.Skipped != "" {
				t.Fatalf("seed %d: %s was skipped: %s", seed, result.Function.Name, result.Skipped)
			}
		}
		if total += len(scripts); len(scripts) > 0 {
			t.Run("", func(t *testing.T) { testenv.Unsatisfiable(t, "z3", scripts...) })
		}
	}
	if total < int(*seeds/6) {
		t.Errorf("there were only %d certificates", total)
	}
}
