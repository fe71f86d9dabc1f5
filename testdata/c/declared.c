// Declared contracts: what bodies assume, what calls and returns check, and what callers may rely on.
#include <limits.h>
#include <stddef.h>
#include <string.h>

// pincer:requires 0 <= n && n <= length(a)
// pincer:ensures -1 <= result && result < n
int find(const int *a, int n, int key) {
  for (int i = 0; i < n; i++)
    if (a[i] == key) return i; // want index proved
  return -1;
}

// pincer:requires n <= length(a)
void clear(char *a, size_t n) {
  for (size_t i = 0; i <= n; i++) a[i] = 0; // want index violated
}

int callers(int key) {
  int few[4] = {0};
  if (key > 0) return find(few, 4, key); // want contract proved
  return find(few, 5, key); // want contract violated
}

// pincer:ensures 0 <= result && result < 100
int percent(unsigned char part) {
  return part % 101; // want contract violated
}

static int table[4];

// A promise that is not proved gives its callers nothing, and neither does one that rests on it.
// pincer:ensures result < 4
static unsigned liar(unsigned x) {
  if (x > 100) return 0; // want contract proved
  return x % 5; // want contract violated
}
// pincer:ensures result < 4
unsigned repeats(unsigned x) {
  return liar(x); // want contract violated
}
void believes(unsigned x) {
  table[repeats(x)] = 1; // want index violated
}

// pincer:ensures result <= n
unsigned halves(unsigned n) {
  if (n < 2) return n; // want contract proved
  return halves(n / 2) + halves(n - n / 2); // want contract proved
}

// pincer:requires x < INT_MAX
static int up(int x) {
  return x + 1; // want overflow proved
}
static int same(int x) { return x; }
int through_a_pointer(int which, int x) {
  int (*f)(int) = which ? up : same;
  return f(x); // want contract violated
}
int only_the_other(int x) {
  int (*f)(int) = x < 10 ? up : same;
  return f(x); // want contract proved
}

// pincer:requires x > 0
static void handler(int x) { table[0] = 100 / x; } // want division proved
void subscribe(void (*)(int));
// pincer:requires x > 0 // want contract unknown
static void handed_out(int x) { table[0] = 100 / x; }
void installs(void) { subscribe(handed_out), handler(1); } // want contract proved

// The counterexample keeps the contract, and there is none if it cannot.
// pincer:requires a < b
int gap(int a, int b) {
  return 100 / (b / 2 - a / 2); // want division violated
}
// pincer:requires 2 * a * a == b
int hard(short a, long b) {
  return 100 / (b - 3); // want division holds
}

struct cursor { char *data; size_t size, at; };
// pincer:requires c->at < c->size && c->size <= length(c->data)
// pincer:ensures c->at <= c->size
int next(struct cursor *c) {
  return c->data[c->at++]; // want index proved; want contract proved
}
int of_null(void) {
  return next(NULL); // want contract violated
}

// pincer:requires strlen(s) < 8
void keep(const char *s) {
  char name[8];
  strcpy(name, s); // want index proved
}

// pincer:requires count <= length(into)
// pincer:ensures -1 <= result && result <= count
long fetch(unsigned char *into, size_t count);
// pincer:ensures length(result) >= n
int *grab(size_t n);
void without_bodies(int more) {
  unsigned char b[16];
  long n = fetch(b, 16); // want contract proved
  if (n > 0) b[n - 1] = 0; // want index proved
  if (more) fetch(b, 17); // want contract violated
  int *p = grab(10);
  p[9] = 1; // want index proved
  p[10] = 1; // want index unknown
}

#define ROWS (2 * 2)
enum { FIRST = 2, COLUMNS };
static int cells[ROWS][COLUMNS];
// pincer:requires 0 <= row < ROWS && (unsigned)column < COLUMNS
void set(int row, int column) {
  cells[row][column] = 1; // want index proved
}

// A sum in a clause does not wrap.
// pincer:requires a + b <= 10
void exact(unsigned a, unsigned b) {}
void wraps(void) {
  exact(UINT_MAX, 2); // want contract violated
}
