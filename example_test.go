package pincer_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pincer/pincer"
	"github.com/pincer/pincer/report"
)

func ExampleAnalyze() {
	r, err := pincer.Analyze(context.Background(), []string{"examples/escape.ll"}, pincer.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range r.Functions {
		for _, invariant := range f.Invariants {
			if invariant.Kind != report.Loop {
				continue
			}
			for _, fact := range invariant.Facts {
				fmt.Printf("line %d: %s\n", invariant.Line, fact.Text)
			}
		}
		for _, check := range f.Checks {
			if check.Verdict != report.Proved {
				fmt.Printf("line %d: %s %s\n", check.Line, check.Kind, check.Verdict)
			}
		}
	}
	// Output:
	// line 9: i <= used
	// line 9: used <= 4*i
	// line 9: i <= n
	// line 9: n <= 256
	// line 10: index unknown
	// line 25: division violated
}
