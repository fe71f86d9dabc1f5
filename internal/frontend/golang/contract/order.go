package contract

import "strings"

// An Ordering says how a function of sort or container/heap uses the interface in its first argument.
// It calls First with its second argument, then Len, then Less and Swap any number of times, and then
// Last for its result. It keeps the interface to itself.
type Ordering struct {
	// First and Last are empty if there is no such call.
	First, Last string
	// Less and Swap are over the function's arguments, the method's own, and n, which Len returned.
	Less, Swap *Callback
}

// Methods returns the names of those that are called.
func (o *Ordering) Methods() []string { return strings.Fields(o.First + " Len Less Swap " + o.Last) }

const (
	bothInside = "0 <= j && j < n && 0 <= k && k < n"
	// The heap's functions take it on trust that the element is there.
	unlessAbsent = "i < 0 || i >= n || " + bothInside
)

var orderings = [...]struct{ path, names, signature, first, less, swap, last string }{
	{"sort", "Sort Stable", "h ->", "", bothInside, bothInside, ""},
	{"sort", "IsSorted", "h -> ok", "", "n < 0 || " + bothInside, "false", ""},
	{"container/heap", "Init", "h ->", "", bothInside, bothInside, ""},
	{"container/heap", "Push", "h x ->", "Push", "n < 0 || " + bothInside, "n < 0 || " + bothInside, ""},
	{"container/heap", "Pop", "h -> x", "", "n < 0 || " + bothInside, "n < 1 || " + bothInside, "Pop"},
	{"container/heap", "Remove", "h i -> x", "", unlessAbsent, unlessAbsent, "Pop"},
	{"container/heap", "Fix", "h i ->", "", unlessAbsent, unlessAbsent, ""},
}

func lookupOrdering(packagePath, name string) *Contract {
	for _, r := range orderings {
		if r.path == packagePath && hasWord(r.names, name) {
			c := (&row{signature: r.signature, ensures: "true"}).contract()
			c.Ordering = &Ordering{First: r.first, Last: r.last, Less: parseCallback("j k:" + r.less), Swap: parseCallback("j k:" + r.swap)}
			return c
		}
	}
	return nil
}

// Reverses reports whether a function only wraps a sort.Interface in one that passes the indexes of Less in the other order.
func Reverses(packagePath, name string) bool { return packagePath == "sort" && name == "Reverse" }
