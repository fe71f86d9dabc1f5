package bounds_test

import (
	"testing"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/memory"
	"github.com/pincer/pincer/internal/memory/memorytest"
	"github.com/pincer/pincer/internal/solver/num/interval"
)

func TestAPrivateGlobalStaysWithinWhatIsWritten(t *testing.T) {
	word := cfg.Signed(32)
	for public, want := range map[bool]interval.Interval{false: interval.Of(0, 16), true: interval.Machine(32, true)} {
		top := memorytest.Global("top", 4)
		top.Public = public
		// Each moves top by one, unless it is at its limit.
		mover := func(step, limit int64) *cfg.Function {
			return memorytest.Function("move", cfg.Exported, 0, func(b *cfg.Builder) cfg.Value {
				x := b.Read(word, b.Address(top), memorytest.Word())
				free := b.Lt(x, b.Int(word, limit))
				if step < 0 {
					free = b.Lt(b.Int(word, limit), x)
				}
				move, done := b.NewBlock(), b.NewBlock()
				b.Branch(free, move, done)
				b.SetBlock(move)
				b.Write(b.Address(top), b.Binary(cfg.OpAdd, word, x, b.Int(word, step)), memorytest.Word())
				b.Jump(done)
				b.SetBlock(done)
				return x
			})
		}
		push, pop := mover(1, 16), mover(-1, 0)
		g := memory.Lower(memorytest.Program(push, pop), memory.Options{}).Of(pop)
		if got := memorytest.Returned(g); got.String() != want.String() {
			t.Errorf("public %v: got %v, want %v\n%s", public, got, want, g)
		}
	}
}
