package pincer

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/pincer/pincer/report"
)

// owns reports whether the function or package of this name is the shard's to
// report. It depends on the name alone, so that shards need not talk to each
// other and a change to the input moves nothing else.
func owns(shard report.Shard, name string) bool {
	if shard.Count < 1 {
		return true
	}
	sum := sha256.Sum256([]byte(name))
	return binary.BigEndian.Uint64(sum[:])%uint64(shard.Count) == uint64(shard.Index-1)
}
