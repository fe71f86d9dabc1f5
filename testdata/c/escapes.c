// An address that leaves the program in any form may come back.
#include <assert.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <sys/uio.h>

void keep(uintptr_t), keep_float(double), run(void);
void as_a_number(void) { int x = 0; keep((uintptr_t)&x); x = 0; run(); assert(x == 0); } // want assert unproved
void as_a_float(void) { int x = 0; keep_float((uintptr_t)&x); x = 0; run(); assert(x == 0); } // want assert unproved
void punned(void) { int x = 0; union { int *p; uintptr_t n; } u = {&x}; keep(u.n); x = 0; run(); assert(x == 0); } // want assert unproved
static void hand_on(uintptr_t n) { keep(n); }
void by_a_callee(void) { int x = 0; hand_on((uintptr_t)&x); x = 0; run(); assert(x == 0); } // want assert unproved
void in_assembly(void) { int x = 0; __asm__("" : : "r"((uintptr_t)&x) : "memory"); assert(x == 0); } // want assert unproved
void in_a_vector(void) {
  int x = 0;
  uintptr_t v __attribute__((vector_size(16))) = {(uintptr_t)&x, 0};
  *(int *)v[0] = 1;
  assert(x == 0); // want assert unproved
}
void only_a_distance(void) { int a[2] = {0}; keep(&a[1] - a); run(); assert(a[0] == 0); } // want assert proved
static void setv(int n, ...) { va_list a; va_start(a, n); *va_arg(a, int *) = 1; va_end(a); }
void variadic(void) { int x = 0; setv(1, &x); assert(x == 0); } // want assert unproved
static void scanv(const char *f, ...) { va_list a; va_start(a, f); vsscanf("5", f, a); va_end(a); }
void vscan(void) { int x = 0; scanv("%d", &x); assert(x == 0); } // want assert unproved
void piped(int r, int w) { int x = 0, *p = &x, *q; write(w, &p, 8); read(r, &q, 8); *q = 1; assert(x == 0); } // want assert unproved
void bytewise(void) { int x = 0, *p = &x, *q; for (int i = 0; i < 8; i++) ((char *)&q)[i] = ((char *)&p)[i]; *q = 1; assert(x == 0); } // want assert unproved
void asdouble(void) { int x = 0, *p = &x, *q; *(double *)&q = *(double *)&p; *q = 1; assert(x == 0); } // want assert unproved
void floats(void) { int x = 0, *p = &x, *q; for (int i = 0; i < 2; i++) ((float *)&q)[i] = ((float *)&p)[i]; *q = 1; assert(x == 0); } // want assert unproved
void relative(void) { int x = 0, y; uintptr_t d = (uintptr_t)&x - (uintptr_t)&y; *(int *)((uintptr_t)&y + d) = 1; assert(x == 0); } // want assert unproved
void buffered(void) { static char b[64]; setvbuf(stdout, b, _IOFBF, 64); b[0] = 0; putchar('a'); assert(b[0] == 0); } // want assert unproved
void tok(void) { char s[] = "a b c"; strtok(s, " "); s[3] = ' '; strtok(0, " "); assert(s[3] == ' '); } // want assert unproved
void iov(int fd) { char c = 0; struct iovec v = {&c, 1}; readv(fd, &v, 1); assert(c == 0); } // want assert unproved
void env(void) { static char e[] = "A=1"; putenv(e); char *v = getenv("A"); e[2] = '1'; if (v) *v = '2'; assert(e[2] == '1'); } // want assert unproved
void mem(void) { char b[8] = ""; FILE *f = fmemopen(b, 8, "w"); b[0] = 0; fputc('a', f); fflush(f); assert(b[0] == 0); } // want assert unproved
void sorted(void) { int x = 0, y = 0, *a[2] = {&x, &y}; int cmp(const void *, const void *); qsort(a, 2, 8, cmp); *a[0] = 1; assert(!y); } // want assert unproved
void cas(void) { int x = 0, *p = &x; static int *_Atomic s; __c11_atomic_exchange(&s, p, 5); *s = 1; assert(!x); } // want assert unproved
