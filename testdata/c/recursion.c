// Summaries and entry facts of recursive functions.
#include <assert.h>

// The first summary, result == m && n == 0, must keep its second half at the calls.
static int add(int m, int n) { return n == 0 ? m : n > 0 ? add(m + 1, n - 1) : add(m - 1, n + 1); }
void adds(short m, short n) {
  assert(add(m, n) == m + n); // want assert proved
}

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
void on_constants(void) {
  assert(fibonacci(12) == 144); // want assert proved
  assert(fibonacci(13) == 234); // want assert violated
}

int get(void);
static int sometimes(int n) { return n == 0 ? 0 : sometimes(n - 1) + (get() == 5); }
void on_inputs(void) {
  assert(sometimes(3) == 0); // want assert violated
}

static int left[10], right[10];
static void pong(int i);
static void ping(int i) {
  left[i] = 1; // want index proved
  if (i > 0) pong(i - 1);
}
static void pong(int i) {
  right[i + 1] = 1; // want index proved
  if (i > 0) ping(i - 1);
}
void play(void) { ping(9); }

static void tock(int i);
static void tick(int i) {
  left[i] = 1; // want index unproved
  if (i < 8) tock(i + 1);
}
static void tock(int i) { tick(i + 2); }
void count(void) { tick(1); }

// Only the first calls are inlined. The invariant has to hold in those too.
static int up_to(int n) {
  int i = 0;
  while (i < n) i++; // want reaches i == 50
  return i;
}
#define TEN(x) x x x x x x x x x x
int partly_inlined(void) {
  int all = up_to(50);
  TEN(TEN(TEN(up_to(3);)))
  return all;
}
