package cells

import "github.com/pincer/pincer/internal/cfg"

type kind uint8

const content kind = 0

type ghost struct {
	Kind kind `json:",omitempty"`
}
type ghosts struct{}

func (g ghost) index() int32 { return bound }
func (s *pass) stringLength(at address) cfg.Value {
	return s.Havoc(cfg.Unsigned(63), "the length of a string")
}
func (s *pass) readGhost(at address, in *cfg.Instr) cfg.Value                        { return cfg.None }
func (s *pass) describeGhosts()                                                      {}
func (s *pass) ghostAt(at address, port Port, p cfg.Point) cfg.Value                 { return cfg.None }
func (s *pass) assumeTerminator(at address, in *cfg.Instr, p cfg.Point, x cfg.Value) {}
func (c *scalar) confined(x cfg.Value) cfg.Value                                     { return x }
func (c *scalar) summarized() cfg.Value                                              { return c.any("an element of a long array") }
