package reportfile

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pincer/pincer/report"
)

// The fixture is frozen: reports that users have saved must stay readable.
func fixture(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("testdata/schema1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSchema1LosesNothing(t *testing.T) {
	r, err := Parse("r.json", []byte(fixture(t)))
	if err != nil {
		t.Fatal(err)
	}
	again, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	var want, got map[string]any
	if json.Unmarshal([]byte(fixture(t)), &want) != nil || json.Unmarshal(again, &got) != nil {
		t.Fatal("invalid JSON")
	}
	want["not_checked"] = "null pointers, use after free, data races"
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestDamagedReports(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"schema": 1`, `"schema": 2`, "r.json:2:3: the report has schema 2, but this release reads up to 1"},
		{`"schema": 1`, `"schema": "1"`, `r.json:2:15: "schema" cannot be a JSON string`},
		{`"schema": 1,`, ``, `r.json:1:1: not a report`},
		{`"schema": 1,`, `"schema": 1,,`, `r.json:2:15: invalid JSON`},
		{`"schema": 1,`, `"schema": 1, "findings": [],`, `pincer check leaves out what is proved`},
		{`"functions"`, `"function"`, `has no "functions"`},
		{`"proved"`, `"prove"`, `r.json:5:15: function sum: "prove" is not a verdict`},
		{`"const": "12"`, `"const": "1.5"`, `the fact "n <= 12" is malformed`},
		{`"modulus": "2"`, `"modulus": "0"`, `is malformed`},
		{`"complete"`, `"Complete"`, `"Complete" is not a status`},
		{`größe`, "gr\xf6\xdfe", `r.json:6:18: invalid UTF-8`},
		{`"index": 1`, `"index": 3`, `there is no shard 3/2`},
		{`"successors": [`, `"successors": [9,`, `successor that does not exist`},
	} {
		_, err := Parse("r.json", []byte(strings.Replace(fixture(t), c.from, c.to, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.to, err, c.want)
		}
	}
}

func shard(name string, index int, run string) Part {
	return Part{name, &report.Report{
		Shard:     &report.Shard{Index: index, Count: 2, Run: run},
		Errors:    []report.LoadError{{Package: "broken", Message: "no"}},
		Functions: []report.Function{{Name: name}},
		CutShort:  index == 1,
	}}
}

func TestMerge(t *testing.T) {
	got, err := Merge([]Part{shard("b", 1, "r"), shard("a", 2, "r")})
	want := &report.Report{CutShort: true, Errors: []report.LoadError{{Package: "broken", Message: "no"}}, Functions: []report.Function{{Name: "a"}, {Name: "b"}}}
	want.Normalize()
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v, -want +got:\n%s", err, diff)
	}
	for want, parts := range map[string][]Part{
		"shard 1/2 is missing":              {shard("a", 2, "r")},
		"a and b are both shard 1/2":        {shard("a", 1, "r"), shard("b", 1, "r")},
		"a and b are not shards of one run": {shard("a", 1, "r"), shard("b", 2, "other")},
		"c and b are not shards of one run": {{"c", &report.Report{}}, shard("b", 2, "r")},
	} {
		if _, err := Merge(parts); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
