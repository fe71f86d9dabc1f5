package memory

import (
	"slices"

	"github.com/pincer/pincer/internal/frontend/llvm/ir"
)

// maxStores bounds the stores, and the choices within one stored value, that Constants looks at.
const maxStores = 64

// A Store is a write of Value to a global.
type Store struct {
	Access
	Value *ir.Value
}

// Constants returns all that the program ever stores where the integer access a may read, if the
// root is a global whose every store there is in sight and writes a constant of the same width.
func Constants(a Access, bits int) ([]*ir.Value, bool) {
	r := a.Root
	if r.Kind != Global || r.Escaped || r.visible || r.irregular || len(r.stores) > maxStores {
		return nil, false
	}
	var constants []*ir.Value
	for _, store := range r.stores {
		period := gcd(a.Stride, store.Stride)
		distance := store.Offset - a.Offset
		if period > 0 {
			distance = modulo(distance, period)
		}
		switch {
		case !store.Span.Overlaps(a.Span):
		case period > 0 && store.Size >= 0 && distance >= a.Size && distance+store.Size <= period: // another member
		case distance != 0 || 0 < period && period < a.Size || store.Value.Type.Kind != ir.Int || store.Value.Type.Bits != bits:
			return nil, false
		default:
			constants = append(constants, store.Value)
		}
	}
	// A stored value may be a choice among constants.
	for i := 0; i < len(constants); i++ {
		switch v := constants[i]; {
		case v.Op == ir.OpInt:
			continue
		case len(constants) > 2*maxStores || v.Op != ir.OpSelect && v.Op != ir.OpPhi:
			return nil, false
		case v.Op == ir.OpSelect:
			constants = append(constants, v.Args[1:]...)
		default:
			constants = append(constants, v.Args...)
		}
	}
	return slices.DeleteFunc(constants, func(v *ir.Value) bool { return v.Op != ir.OpInt }), true
}
