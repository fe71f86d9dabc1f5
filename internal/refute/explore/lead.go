package explore

import (
	"slices"

	"github.com/pincer/pincer/internal/cfg"
	"github.com/pincer/pincer/internal/solver/num/interval"
	"github.com/pincer/pincer/internal/tuning"
)

// A Lead is the outline of a run that may fail a check.
type Lead struct {
	// Args holds the range of each parameter.
	Args []interval.Interval
	// Route lists the visits of the loop heads that were tracked. It is nil if there are too many.
	Route []cfg.Waypoint
	// Final is set if no precision was given up so far, so that more of it would not help.
	Final bool
}

// Lead returns the first way that was found to fail a check that was asked for, or nil.
func (r *Result) Lead(check cfg.Value) *Lead { return r.failures[check] }

// fail records the first failure of a check.
func (m *machine) fail(check *op) {
	if m.failures[check.value] != nil {
		return
	}
	mark := len(m.undo)
	if m.assume(check.x, false) {
		lead := &Lead{Final: !m.coarse}
		if m.wanted[check.value] {
			for i := range m.f.Params {
				lead.Args = append(lead.Args, m.argument(m.f.Param(i)))
			}
			lead.Route = m.route()
		}
		m.failures[check.value] = lead
		delete(m.wanted, check.value)
	}
	m.rollBack(mark)
}

func (m *machine) argument(param cfg.Value) interval.Interval {
	if r := m.registerOf[param]; r != 0 {
		return m.read(r)
	}
	return m.given.Of(param)
}

// route returns the way to the current node.
func (m *machine) route() (route []cfg.Waypoint) {
	if m.forgot || m.nodes[m.current].depth > tuning.RouteLength {
		return nil
	}
	for at := m.current; at >= 0; at = m.nodes[at].parent {
		if n := m.nodes[at]; !n.isCase && m.blocks[n.block].phis > 0 {
			route = append(route, m.waypoint(n))
		}
	}
	slices.Reverse(route)
	return route
}

func (m *machine) waypoint(n node) cfg.Waypoint {
	b := &m.blocks[n.block]
	w := cfg.Waypoint{Head: b.Block, Phis: make([]cfg.Datum, len(m.f.Phis(b.Block)))}
	for i, s := range m.state(n)[:b.phis] {
		reg := &m.registers[b.layout[i]]
		if x := reg.decode(s); x.IsPoint() {
			w.Phis[reg.value-b.First] = cfg.Known(x.Lo)
		}
	}
	return w
}
