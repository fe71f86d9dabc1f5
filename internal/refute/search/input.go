package search

import "slices"

// A Node is an input, or a part of one. It takes the shape in which a machine reads it, so the
// zero Node is any input with all its numbers zero, and all its texts and lists empty. If an
// input is a record whose first field is a list, the search takes that for a sequence of calls.
type Node struct {
	shape shape
	role  Role
	// read is set if the last run has read the node.
	read bool
	// typ is that of a number. The limit is the mask of flags, or the count of a choice.
	typ           Type
	number, limit int64
	// Inputs share their texts, which are never changed in place.
	text  []byte
	items []*Node
}

type shape uint8

const (
	record shape = iota
	number
	flags
	choice
	text
	list
)

// A Role says what it means for a failure to depend on a part of the input.
type Role uint8

// The roles.
const (
	Data       Role = iota // it is a fault
	Passed                 // the same, unless the length of this argument is taken on trust
	Particular             // it is a precondition
)

// Number returns a node that is read as the number, the flags or the choice n.
func Number(n int64) *Node { return &Node{shape: number, number: n} }

// Text returns a node that is read as a text.
func Text(bytes []byte) *Node { return &Node{shape: text, text: bytes} }

// List returns a node that is read as a list.
func List(items ...*Node) *Node { return &Node{shape: list, items: items} }

// Record returns a node with the given first fields, of which any may be nil.
func Record(fields ...*Node) *Node { return &Node{items: fields} }

// Field reads n as a record, and returns one of its fields.
func (n *Node) Field(i int) *Node {
	n.become(record, Data)
	if i >= len(n.items) {
		n.items = append(n.items, make([]*Node, i+1-len(n.items))...)
	}
	if n.items[i] == nil {
		n.items[i] = &Node{}
	}
	return n.items[i]
}

// Choice reads n as one of count alternatives, of which the first should be the plainest.
func (n *Node) Choice(count int, role Role) int {
	n.become(choice, role)
	n.number, n.limit = int64(uint64(n.number)%uint64(count)), int64(count)
	return int(n.number)
}

func (n *Node) become(s shape, role Role) {
	if n.shape != s && (!n.isScalar() || s < number || s > choice) {
		*n = Node{}
	}
	n.shape, n.role, n.read = s, role, true
}

func (n *Node) isScalar() bool { return n.shape >= number && n.shape <= choice }

// clone returns a copy of which nothing has been read.
func (n *Node) clone() *Node {
	c := *n
	c.read, c.items = false, slices.Clone(n.items)
	for i, item := range c.items {
		if item != nil {
			c.items[i] = item.clone()
		}
	}
	return &c
}

// with returns a copy of n in which a part of it has been changed.
func (n *Node) with(part *Node, change func(*Node)) *Node {
	saved := *part
	change(part)
	c := n.clone()
	*part = saved
	return c
}

// prune drops the fields that the last run has not read.
func (n *Node) prune() {
	for i, item := range n.items {
		switch {
		case item == nil:
		case item.read:
			item.prune()
		case n.shape == record:
			n.items[i] = nil
		}
	}
}

// parts appends the numbers, texts and lists in n, each before those in it.
func (n *Node) parts(all []*Node) []*Node {
	if n.shape != record {
		all = append(all, n)
	}
	for _, item := range n.items {
		if item != nil {
			all = item.parts(all)
		}
	}
	return all
}

// hash is the same for inputs that are equal.
func (n *Node) hash(h uint64) uint64 {
	const prime = 0x100000001b3
	if n == nil {
		return h * prime
	}
	h = ((h^uint64(n.shape+1))*prime ^ uint64(n.number)) * prime
	for _, b := range n.text {
		h = (h ^ uint64(b)) * prime
	}
	for _, item := range n.items {
		h = item.hash(h)
	}
	return (h ^ h>>29 ^ uint64(n.length())) * prime
}

// calls returns the list that is the first field of an input, or nil.
func (n *Node) calls() *Node {
	if n.shape != record || len(n.items) == 0 || n.items[0] == nil || n.items[0].shape != list {
		return nil
	}
	return n.items[0]
}

func (n *Node) length() int { return len(n.text) + len(n.items) }

// resize cuts a text or a list, or fills it up.
func (n *Node) resize(length int) {
	if n.shape == text {
		n.text = slices.Concat(n.text[:min(length, len(n.text))], slices.Repeat([]byte{filler}, max(0, length-len(n.text))))
		return
	}
	n.items = slices.Clone(n.items[:min(length, len(n.items))])
	for len(n.items) < length {
		n.items = append(n.items, &Node{})
	}
}

// filler is the byte for which nothing speaks.
const filler = 'a'

// splice replaces the bytes of a text from one index to another, as far as it has them.
func (n *Node) splice(from, to int, bytes []byte) {
	n.text = slices.Concat(n.text[:min(from, len(n.text))], bytes, n.text[min(to, len(n.text)):])
}

// cut removes bytes or items.
func (n *Node) cut(from, to int) {
	if n.shape == text {
		n.splice(from, to, nil)
	} else {
		n.items = slices.Concat(n.items[:from], n.items[to:])
	}
}
