// Package cases has a flag that stands for a fact about another variable of its loop.
package cases

func BeforeComma(text string) byte {
	at, found := 1<<20, false
	for i := range len(text) {
		if text[i] == ',' {
			at, found = min(at, i), true
		}
	}
	if !found || at == 0 {
		return 0
	}
	return text[at-1] // want index proved
}
