package contract

import (
	"go/constant"
	"math/rand"
	"reflect"
	"strings"
	"testing"
)

func TestEachSearch(t *testing.T) {
	functions, random := realFunctions(), rand.New(rand.NewSource(1))
	text := func(longest int) (s string) {
		for range random.Intn(longest + 1) {
			s += []string{"a", "a", "b", " ", "\u0085", "\xc2"}[random.Intn(6)]
		}
		return s
	}
	for _, r := range searches {
		for name := range strings.FieldsSeq(r.names) {
			for c, n := Lookup("strings", name), 0; n < 2000; n++ {
				trySearch(t, functions["strings."+name], c, text(8), text(2), random.Intn(5)-1)
			}
		}
	}
}

// trySearch holds a search against the true number of occurrences.
func trySearch(t *testing.T, f reflect.Value, c *Contract, text, part string, limit int) {
	args := []reflect.Value{reflect.ValueOf(text), reflect.ValueOf(part), reflect.ValueOf(limit)}[:len(c.Arguments)]
	if len(args) > 1 && f.Type().In(1).Kind() != reflect.String {
		part, args[1] = "a", reflect.ValueOf('a').Convert(f.Type().In(1))
	}
	s, occurrences := scope{}, strings.Count(text, part)
	if c.Search.Words {
		occurrences = len(strings.Fields(text))
	}
	for i, v := range args {
		s[c.Arguments[i]] = v
	}
	for i, v := range f.Call(args) {
		if s[c.Results[i]] = v; c.Search.Words && v.Kind() == reflect.String && len(strings.Fields(v.String())) != occurrences {
			t.Fatalf("%q and %q differ in their words", text, v)
		}
	}
	found := s.evaluate(c.Search.Finds)
	if n, _ := constant.Int64Val(asNumber(found)); int(n) > occurrences {
		t.Fatalf("%v: finds %q %d times in %q", f, part, n, text)
	}
	for known := 0; c.Search.Given != nil && known <= occurrences; known++ {
		s["known"] = reflect.ValueOf(known)
		s.require(t, c.Search.Given)
	}
	for end := range len(text) + 1 {
		if inner := text[end/2 : end]; strings.Trim(inner+part, "ab ") == "" && c.Search.Within(inner, part) > occurrences {
			t.Fatalf("%q has %q less often than its part %q", text, part, inner)
		}
	}
}

func asNumber(v constant.Value) constant.Value {
	switch {
	case v.Kind() != constant.Bool:
		return v
	case constant.BoolVal(v):
		return constant.MakeInt64(1)
	}
	return constant.MakeInt64(0)
}
