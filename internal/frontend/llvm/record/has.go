package record

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
)

// IsAmong reports whether a struct or a class is one of some records.
func (s *Set) IsAmong(t *debuginfo.Type, records []*cfg.Record) bool {
	r := s.byKey[t.Key()]
	return r != nil && slices.Contains(records, r.Record)
}
