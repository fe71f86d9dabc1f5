// Integers behind pointers are followed, for as long as nothing that may overlap them is written.
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void anything(void);
void keep(int *);
int *kept(void);
int visible;

struct reader { int pos, size; unsigned char data[64]; int errors; };

int next(struct reader *r) {
  if (r->pos < 0 || r->pos >= 64) return -1;
  return r->data[r->pos++]; // want index proved; want overflow proved
}

void fields_in_a_loop(struct reader *r) {
  r->errors = 0;
  for (r->pos = 0; r->pos < 64; r->pos++) // want overflow proved
    r->data[r->pos] = 0;                  // want index proved
  assert(r->pos == 64 && r->errors == 0); // want assert proved
}

void two_pointers(int *p, int *q) {
  *p = 1;
  *q = 2;
  assert(*q == 2); // want assert proved
  assert(*p == 1); // want assert unproved
}

void restricted(int *restrict p, int *q) {
  *p = 1;
  *q = 2;
  assert(*p == 1); // want assert holds
}

void other_type(int *p, short *q) {
  *p = 1;
  *q = 2;
  assert(*p == 1); // want assert unproved
}

void maybe_the_global(int *p) {
  visible = 1;
  *p = 2;
  assert(visible == 1); // want assert unproved
}

static void set_both(int *p, int *q) { *p = 1; *q = 2; }

void same_argument_twice(void) {
  int x = 0;
  set_both(&x, &x);
  assert(x == 2); // want assert proved
  assert(x == 1); // want assert unproved
}

static void bump(int *p) { *p += 2; }

void through_a_callee(void) {
  int x = 0, y = 5;
  for (int i = 0; i < 10; i++) bump(&x); // want invariant x == 2*i
  assert(x == 20 && y == 5);             // want assert proved
}

static int counter;
static void count(void) { counter++; }
static int after_count(int *p) { *p = 1; count(); return *p; }

void global_as_argument(void) {
  assert(after_count(&counter) == 1); // want assert unproved
}

void kept_earlier(void) {
  int x;
  keep(&x);
  x = 1;
  *kept() = 2;
  assert(x == 1); // want assert unproved
}

void through_an_integer(void) {
  int x = 1;
  size_t address = (size_t)&x;
  *(int *)address = 2;
  assert(x == 1); // want assert unproved
}

struct outer { struct reader *inner; };

int two_levels(struct outer *o) {
  if (o->inner->pos < 0 || o->inner->pos > 63) return 0;
  return 64 / (o->inner->pos + 1); // want division proved
}

int same_element(int *a, int i) {
  return a[i] != 0 ? 100 / a[i] : 0; // want division proved
}

int element_overwritten(int *a, int i, int j) {
  if (a[i] == 0) return 0;
  a[j] = 0;
  return 100 / a[i]; // want division unproved
}

void previous_object(int n) {
  int *last = 0;
  for (int i = 0; i < n; i++) {
    int *fresh = malloc(sizeof *fresh);
    if (!fresh) return;
    *fresh = i;
    if (last) assert(*last == i); // want assert unproved
    last = fresh;
  }
}

void library_sets_errno(const char *s) {
  int *e = &errno;
  *e = 0;
  strtol(s, 0, 10);
  assert(*e == 0); // want assert unproved
}

void printing(void) {
  int n = 0;
  visible = 1;
  fprintf(stderr, "%d\n", visible);
  assert(visible == 1); // want assert proved
  printf("abc%n", &n);
  assert(n == 0); // want assert unproved
}

void copied(void) {
  struct { int a, b; } s = {1, 2}, t;
  memcpy(&t, &s, sizeof t);
  assert(t.a == 1 && t.b == 2); // want assert proved
}

void bytes_of_a_word(void) {
  union { unsigned word; unsigned char bytes[4]; } u = {0x01010101};
  u.bytes[1] = 3;
  assert(u.bytes[0] == 1 && u.word > 0x01010101); // want assert proved
}

static int published;
void publish(int v) { published = v; }

void another_thread(_Atomic int *ready) {
  published = 0;
  while (!*ready) {}
  assert(published == 0); // want assert unproved
}

void assembly(void) {
  int x = 1, y = 1, z = 1;
  __asm__("" : "+r"(x), "+m"(y) : : "memory");
  assert(z == 1); // want assert proved
  assert(x == 1); // want assert unproved
  assert(y == 1); // want assert unproved
}
