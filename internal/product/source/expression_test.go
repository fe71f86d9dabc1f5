package source

import (
	"strings"
	"testing"

	"github.com/pincer/pincer/report"
)

// marked returns a file of one line, and the column that an @ in it stands before.
func marked(name, line string) (*File, int) {
	return &File{name: name, lines: []string{strings.Replace(line, "@", "", 1)}}, strings.Index(line, "@") + 1
}

func TestNameOperands(t *testing.T) {
	for _, c := range []struct{ file, line, variable, want string }{
		{"a.go", "x := p.rows[i]@[j+1].n", "", "j+1|len(p.rows[i])|j+1"},
		{"a.go", "return f(x).b@[lo:min(hi, m[k])]", "", "min(hi, m[k])|len(f(x).b)|lo"},
		{"a.go", `s = s@[len("a:b"):]`, "", `len("a:b")|len(s)|len("a:b")`},
		{"a.go", "s = s@[:n:m]", "", "n|len(s)|"},
		{"a.go", "s = s@[a +", "", "||"},
		{"a.c", "return (int)@b->data[b->cursor++];", "", "b->cursor|length(b->data)|b->cursor"},
		{"a.c", "if (x) @a[c ? i : j] = 0;", "", "c ? i : j|length(a)|c ? i : j"},
		{"a.c", "y = rows[i].@width;", "i", "i|length(rows)|i"},
		{"a.c", "y = @a[i][j];", "j", "j|length(a[i])|j"},
		{"a.c", "y = @a[i + 1][j + 1];", "", "||"},
		{"a.c", "y = @(a + k)[i];", "", "||"},
		{"a.c", "y = @GET(a[i]);", "i", "i||"},
		{"a.rs", "let x = &@self.v[a..b];", "", "b|self.v.len()|a"},
	} {
		f, column := marked(c.file, c.line)
		check := report.Check{Kind: report.Index, Position: report.Position{Line: 1, Column: column}, Known: []report.Operand{
			{Name: report.TheIndex, Source: c.variable}, {Name: report.TheLength}, {Name: report.TheStart},
		}}
		f.nameOperands(&check)
		if got := check.Known[0].Source + "|" + check.Known[1].Source + "|" + check.Known[2].Source; got != c.want {
			t.Errorf("%s: got %q, want %q", c.line, got, c.want)
		}
	}
}

func TestLoadsAndExpansions(t *testing.T) {
	for _, c := range []struct{ file, line, load, expansion string }{
		{"a.c", "n = s->@next->size;", "s->next", ""},
		{"a.c", "n = 1 + @s->table[h & 3];", "s->table[h & 3]", ""},
		{"a.c", "switch (@*fmt++) {", "*fmt", ""},
		{"a.c", "r[i].x @+= pad;", "r[i].x", ""},
		{"a.c", "*p @*= 2;", "*p", ""},
		{"a.c", "@PUSH(out, 1);", "", "PUSH"},
		{"a.c", "x = @NEXT;", "NEXT", "NEXT"},
		{"a.c", "x = @TABLE[i];", "TABLE[i]", ""},
		{"a.c", "x = a @+ b;", "", ""},
		{"a.go", "end := r.sp@[0].end()", "r.sp[0]", ""},
		{"a.go", "n := @f(x)", "", ""},
	} {
		f, column := marked(c.file, c.line)
		if load, expansion := f.Expression(1, column), f.Expansion(1, column); load != c.load || expansion != c.expansion {
			t.Errorf("%s: got the load %q and the expansion %q", c.line, load, expansion)
		}
	}
}

func FuzzExpressions(f *testing.F) {
	f.Add(`a[(]"[)b->`, 2)
	f.Add("x[a...b]", 1)
	f.Add("x[a..(b]::c)[:]", 1)
	f.Fuzz(func(t *testing.T, line string, column int) {
		for _, name := range []string{"a.c", "a.go", "a.rs"} {
			file := &File{name: name, lines: []string{line}}
			check := report.Check{Kind: report.Index, Position: report.Position{Line: 1, Column: column}, Known: []report.Operand{{Name: report.TheIndex}}}
			file.nameOperands(&check)
			for _, text := range []string{check.Known[0].Source, file.Expression(1, column), file.Expansion(1, column)} {
				if len(text) > len(line) {
					t.Errorf("%q is no part of %q", text, line)
				}
			}
		}
	})
}
