package memory

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/pincer/pincer/internal/frontend/golang/shape"
)

const (
	// maxPorts bounds the cells that may travel with calls of one function.
	maxPorts = 16
	// maxPortPath bounds the fields and pointers on the way to such a cell.
	maxPortPath = 5
)

// chooseCells gives a cell to each slot that may carry a fact from one instruction to
// another, and returns those that could be ports.
func (n *planner) chooseCells(plan *Plan) (portable cellSet) {
	ports := slices.DeleteFunc(slices.Clone(n.order), func(s *slot) bool {
		_, ok := n.portOf(s)
		return !ok
	})
	// Numbers and lengths come first, then what is used most.
	slices.SortStableFunc(ports, func(a, b *slot) int {
		return cmp.Or(cmp.Compare(max(a.part, shape.Length), max(b.part, shape.Length)), cmp.Compare(b.reads+b.writes, a.reads+a.writes))
	})
	add := func(s *slot) {
		if s.cell == Untracked && len(n.cells) < maxCells {
			s.cell = len(n.cells)
			n.cells = append(n.cells, s)
			plan.Cells = append(plan.Cells, Cell{s.typ, s.part, n.slotName(s), s.address.roots})
		}
	}
	for _, s := range ports[:min(len(ports), maxPorts)] {
		add(s)
		portable.add(s.cell)
	}
	for _, s := range n.order {
		if s.reads > 1 || s.reads == 1 && (s.writes > 0 || s.repeats || s.address.at.isFresh()) {
			add(s)
		}
	}
	return portable
}

// portOf describes a slot to callers, if its path starts from something that they have.
func (n *planner) portOf(s *slot) (Port, bool) {
	port := Port{Part: s.part, Type: s.typ, Class: s.class}
	a := s.address
	for ; a.kind == fieldPath || a.kind == loadPath; a = a.x {
		port.Path = append(port.Path, a.field)
	}
	slices.Reverse(port.Path)
	switch a.value.(type) {
	case *ssa.Parameter, *ssa.FreeVar:
	default:
		if a.kind != globalPath {
			return port, false
		}
	}
	port.Origin = originOf(n.f, a.at)
	return port, len(port.Path) <= maxPortPath && s.class != shape.MapLength
}

func (n *planner) ports(cells cellSet) (ports []Port, indexes []int) {
	for cell := range cells.all() {
		port, _ := n.portOf(n.cells[cell])
		port.Name = n.slotName(n.cells[cell])
		ports, indexes = append(ports, port), append(indexes, cell)
	}
	return ports, indexes
}

func (n *planner) slotName(s *slot) string {
	name := n.variableName(s.address)
	if s.class == shape.MapLength {
		name = n.valueName(s.address)
	}
	if name == "" || s.part == shape.Present {
		return ""
	}
	return s.part.Of(name)
}

// variableName returns the Go expression for what a points to, or nothing.
func (n *planner) variableName(a *path) string {
	switch a.kind {
	case globalPath:
		return n.names.OfGlobal(a.text)
	case fieldPath:
		return join(n.holderName(a.x), ".", a.field.Name, "")
	case elementPath:
		return join(n.holderName(a.x), "[", n.valueName(a.y), "]")
	}
	if variable, ok := strings.CutPrefix(n.valueName(a), "&"); ok {
		return variable
	}
	return join("*", "", n.valueName(a), "")
}

// holderName names what a field or an element is selected from; Go follows a pointer there by itself.
func (n *planner) holderName(a *path) string { return strings.TrimPrefix(n.variableName(a), "*") }

func (n *planner) valueName(a *path) string {
	switch a.kind {
	case rootPath:
		return n.names.Of(a.value)
	case constantPath:
		return a.text
	case loadPath:
		if name := n.variableName(a.x); !strings.HasPrefix(name, "*") {
			return name
		}
		return join("(", "", n.variableName(a.x), ")")
	}
	return ""
}

// join returns nothing if the left or the right name is missing.
func join(left, between, right, after string) string {
	if left == "" || right == "" {
		return ""
	}
	return left + between + right + after
}
