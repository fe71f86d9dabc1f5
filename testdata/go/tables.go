// Package cases holds package-level variables, and arrays whose contents matter.
package cases

var (
	widths   = [...]uint8{1, 2, 4, 8}
	names    = []string{"zero", "one", "two"}
	ranges   = [2]struct{ lo, hi int }{{0, 3}, {4, 7}}
	edited   = [...]uint8{1, 2, 4, 8}
	shared   = []int{1, 2}
	Exported = []int{1, 2}
	version  = "dev"
)

func Edit()        { edited[0] = 0 }
func Share() []int { return shared }

func Divide(n, k uint8) uint8 {
	n /= widths[k&3]       // want division proved
	return n / edited[k&3] // want division unproved
}

func Name(k uint) byte {
	return names[k%3][2] // want index proved
}

func LongName(k uint) byte {
	return names[k%3][3] // want index violated
}

func Range(k uint, a *[8]int) []int {
	return a[ranges[k&1].hi:] // want index proved
}

func Shared(n int) int {
	d := shared[1] // want index proved
	return n / d   // want division unproved
}

func Outside() int {
	return Exported[1] // want index unproved
}

func Linked() byte {
	return version[2] // want index unproved
}

func Digits(k uint, counts *[10]int) {
	counts["0123456789"[k%10]-'0']++ // want index proved
}

func Scratch(k, n int) int {
	steps := [4]int{3, 1, 4, 1}
	steps[k&3] = 2
	return n / steps[n&3] // want division proved
}

func Zeroed(k, n int) int {
	steps := []int{3, 1, 4, 1}
	steps[k&3] = 0
	return n / steps[n&3] // want division violated
}

func Ranged(n int) int {
	steps := [3]int{3, 1, 4}
	for _, step := range steps {
		n /= step // want division proved
	}
	late := [3]int{3, 0, 4}
	for _, step := range late {
		late[1] = 1
		n /= step // want division unproved
	}
	return n
}
