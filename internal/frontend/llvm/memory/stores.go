package memory

import "github.com/pincer/pincer/internal/frontend/llvm/ir"

// maxStores is the number of stores to one global beyond which Stores gives up.
const maxStores = 64

// A Store is an instruction that writes to a global by its name.
type Store struct {
	Access
	Instr *ir.Value
	In    *Function
}

// Stores returns all that ever writes where the integer access a may read, if the root is a global
// whose every store there is in sight and of the same width.
func Stores(a Access, bits int) (stores []Store, ok bool) {
	r := a.Root
	if r.Kind != Global || r.Escaped || r.visible || r.irregular || len(r.stores) > maxStores {
		return nil, false
	}
	for _, store := range r.stores {
		period := gcd(a.Stride, store.Stride)
		distance := store.Offset - a.Offset
		if period > 0 {
			distance = modulo(distance, period)
		}
		switch t := content(store.Instr).Type; {
		case !store.Span.Overlaps(a.Span):
		case period > 0 && store.Size >= 0 && distance >= a.Size && distance+store.Size <= period: // another member
		case distance != 0 || 0 < period && period < a.Size || t.Kind != ir.Int || t.Bits != bits:
			return nil, false
		default:
			stores = append(stores, store)
		}
	}
	return stores, true
}
