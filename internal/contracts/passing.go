package contracts

import (
	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num"
	"github.com/pincer/pincer/internal/transformers/block"
	"github.com/pincer/pincer/internal/transformers/post"
)

// A Passing is what one call passes to an entry, or to any with the same parameters and forms.
type Passing []num.Ext

// Passing returns that of a call which may be reached.
func (c *Entry) Passing(t post.Transformer, e *block.Encoder, call cfg.Value) Passing {
	return c.image(t, e, call).Bounds()
}

// Receive records a call.
func (c *Entry) Receive(p Passing) { c.join(c.rows().Abstract(p)) }
