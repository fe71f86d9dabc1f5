package prove_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/checkkind"
	"github.com/pincer/pincer/internal/prove"
)

// tally returns the program of CONTRIBUTING.md, which checks a + b < size.
func tally(size int64) *cfg.Program {
	f, word := &cfg.Function{Name: "tally", Visibility: cfg.Exported}, cfg.Signed(64)
	b := cfg.NewBuilder(f)
	var counters [3]cfg.Cell
	for i, name := range [...]string{"a", "b", "total"} {
		counters[i] = b.NewCell(word, &cfg.Variable{Name: name, Type: word})
		b.Store(counters[i], b.Int(word, 0))
	}
	head, body, done := b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.Jump(head)
	b.SetBlock(head)
	b.Branch(b.Lt(b.Load(counters[2]), b.Int(word, 20_000)), body, done)
	b.SetBlock(body)
	next := b.Havoc(word, "a call")
	for i, counts := range [...]cfg.Value{b.Eq(next, b.Int(word, 0)), b.Eq(next, b.Int(word, 1)), b.Bool(true)} {
		old := b.Load(counters[i])
		b.Store(counters[i], b.Select(word, counts, b.Binary(cfg.OpAdd, word, old, b.Int(word, 1)), old))
	}
	b.Jump(head)
	b.SetBlock(done)
	sum := b.Binary(cfg.OpAdd, word, b.Load(counters[0]), b.Load(counters[1]))
	b.Check(&cfg.Site{Kind: checkkind.Index, Fatal: true}, b.Lt(sum, b.Int(word, size)), sum)
	b.Return(nil)
	b.Finish()
	return &cfg.Program{Functions: []*cfg.Function{f}}
}

func TestANewDomainProvesMore(t *testing.T) {
	options := prove.Options{Kinds: map[checkkind.Kind]bool{checkkind.Index: true}}
	proves := func(size int64) bool {
		return prove.Analyze(t.Context(), tally(size), options)[0].Checks[0].Verdict == prove.Proved
	}
	if proves(20_001) {
		t.Fatal("the example needs no new domain")
	}
	options.Factors = append(options.Factors, newParts)
	if !proves(20_001) || proves(20_000) {
		t.Error("with the domain, a + b is not bounded by exactly 20,000")
	}
}

func TestTheTutorialShowsTheDomainAsItIs(t *testing.T) {
	guide, err := os.ReadFile("../../CONTRIBUTING.md")
	if err != nil {
		t.Fatal(err)
	}
	code, err := os.ReadFile("parts_test.go")
	if err != nil {
		t.Fatal(err)
	}
	shown := regexp.MustCompile("(?s)```go\n(// parts is .*?)```").FindStringSubmatch(strings.ReplaceAll(string(guide), "\r", ""))
	if shown == nil || !strings.HasSuffix(strings.ReplaceAll(string(code), "\r", ""), shown[1]) {
		t.Error("CONTRIBUTING.md does not show parts_test.go")
	}
}
