package cells

import "github.com/pincer/pincer/internal/cfg"

// Havoc returns an arbitrary value, which remembers the call or the store that made it so.
func (s *pass) Havoc(t cfg.Type, reason string) cfg.Value {
	v := s.Editor.Havoc(t, reason)
	s.f.At(v).Pos = s.lostAt
	return v
}

// attribute tells the havocs from first on that they are there for a read of the source.
func (s *pass) attribute(first int, read *cfg.Instr) {
	for i := first; i < len(s.f.Instrs); i++ {
		if in := &s.f.Instrs[i]; in.Op == cfg.OpHavoc {
			in.ReadAt = read.Pos
		}
	}
}

// blame makes pos the place of the next havocs, and returns the one before.
func (s *pass) blame(pos *cfg.Pos) *cfg.Pos {
	pos, s.lostAt = s.lostAt, pos
	return pos
}
