package aliases

type pair struct{ read, unread int }

func pick(a, b *pair) *pair { return a }

func Run() int {
	p := []*pair{pick(new(pair), new(pair))}[0]
	p.read = 1
	p.unread = 2
	return p.read
}
