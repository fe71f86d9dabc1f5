package record

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/pincer/pincer/internal/frontend/llvm/debuginfo"
	"github.com/pincer/pincer/internal/frontend/llvm/ir"
	"github.com/pincer/pincer/internal/frontend/llvm/library"
	"github.com/pincer/pincer/internal/frontend/llvm/source"
	"github.com/pincer/pincer/internal/testenv"
)

const common = `typedef __SIZE_TYPE__ size_t;
void *calloc(size_t, size_t), *memset(void *, int, size_t), *memcpy(void *, const void *, size_t), free(void *), use(void *);
struct t { char text[8]; int n, m; };
struct t *make(void) { struct t *p = calloc(1, sizeof *p); return p; }
`

// isPrivate reports whether the member n stays so, given the body of a function with a pointer p and a number i.
func isPrivate(t *testing.T, body string) bool {
	file := filepath.Join(t.TempDir(), "t.c")
	if err := os.WriteFile(file, []byte(common+"void f(struct t *p, void *any, int i) {"+body+"}"), 0o666); err != nil {
		t.Fatal(err)
	}
	text, err := exec.Command(testenv.Tool(t, "clang-19", "clang"), "-g", "-w", "-S", "-emit-llvm", "-o-", file).Output()
	if err != nil {
		t.Fatal(err)
	}
	m, err := ir.Parse("t.ll", text)
	if err != nil || ir.Link([]*ir.Module{m}) != nil {
		t.Fatal(err)
	}
	modules := []*ir.Module{m}
	s := Find(Input{
		Modules: modules, Infos: map[*ir.Module]*debuginfo.Info{m: debuginfo.New(m)}, Library: library.New(modules),
		Sources: source.NewSources(nil), Private: true,
	})
	for _, r := range s.Records() {
		if r.Name == "t" {
			return !r.Fields[0].Shared
		}
	}
	return false
}

func TestPrivateMembers(t *testing.T) {
	for body, private := range map[string]bool{
		"p->n = p->text[i]; free(p);":                              true,
		"use(p->text); use(&p->m); memset(p->text, 0, i);":         true,
		"struct t c = *p; *p = c; memset(p, 0, sizeof *p);":        true,
		"struct { struct t in; } o; o.in = *p; f(&o.in, 0, 0);":    true,
		"*p = (struct t){.n = i};":                                 false,
		"char bytes[16]; memcpy(bytes, p, 16);":                    false,
		"use(p);":                                                  false,
		"use(&p);":                                                 false,
		"use(&p->n);":                                              false,
		"p = any;":                                                 false,
		"((struct t *)any)->n = 1;":                                false,
		"p[i].n = 1;":                                              false,
		"((char *)p)[i] = 0;":                                      false,
		"((char *)p)[9] = 0;":                                      false,
		"char *bytes = (char *)p; bytes[i] = 0;":                   false,
		"memset(&p->n, 0, sizeof p->n);":                           false,
		"memset(p->text, 0, 12);":                                  false,
		"union { struct t in; long l[2]; } u; u.l[1] = 1;":         false,
		"static struct t one; static void *v = &one; use(v);":      false,
		"*(volatile int *)&p->n = 1;":                              false,
		"int *q = i ? &p->n : &i; *q = 0;":                         false,
		"struct t *all[2] = {p, p}; use(all);":                     false,
		"struct u { char all[16]; }; ((struct u *)p)->all[i] = 1;": false,
	} {
		t.Run(body, func(t *testing.T) {
			if got := isPrivate(t, body); got != private {
				t.Errorf("private is %v", got)
			}
		})
	}
}
