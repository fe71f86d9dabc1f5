// Closed forms of recursive functions.
#include <assert.h>

static long triangle(int n) { return n <= 0 ? 0 : n + triangle(n - 1); }
void gauss(int n) {
  if (n < 0) return;
  assert(2 * triangle(n) == (long)n * n + n); // want assert proved
  assert(triangle(n) != 28); // want assert unproved
}

static long squares(long n) { return n == 1 ? 1 : n * n + squares(n - 1); }
void pyramid(short k) {
  long n = k;
  if (n < 1) return;
  assert(6 * squares(n) == 2 * n * n * n + 3 * n * n + n); // want assert proved
}

static unsigned times(unsigned a, unsigned b) { return b == 0 ? 0 : a + times(a, b - 1); }
void wrapping_product(unsigned a, unsigned b) {
  assert(times(a, b) == a * b); // want assert proved
  assert(times(a, b) == (unsigned long)a * b); // want assert unproved
}

static int gather(int total, int count, int step) { return count <= 0 ? total : gather(total + step, count - 1, step); }
void accumulated(int count, int step) {
  if (count < 0 || count > 1000 || step < -1000 || step > 1000) return;
  assert(gather(5, count, step) == 5 + count * step); // want assert proved
}

static unsigned char up(unsigned char x, unsigned n);
static unsigned char down(unsigned char x, unsigned n) { return n ? up(x - 2, n - 1) : x; }
static unsigned char up(unsigned char x, unsigned n) { return n ? down(x - 2, n - 1) : x; }
void bytes(unsigned char x, unsigned n) {
  assert(up(x, n) == (unsigned char)(x - 2 * n)); // want assert proved
}

static unsigned long copy(unsigned long n) { return n ? copy(n - 1) + 1 : 0; }
static unsigned doubled(unsigned n) { return n ? doubled(n - 1) + 2 : 0; }
void identity(unsigned long n, unsigned m) {
  assert(copy(n) == n); // want assert proved
  assert(doubled(m) == 2 * m); // want assert proved
  assert(doubled(m) >= m); // want assert unproved
}

static int multiply(int n, int m) { return m < 0 ? -multiply(n, -m) : m == 0 ? 0 : n + multiply(n, m - 1); }
void commutes(int a, int b) {
  if (a < -10000 || a > 10000 || b < -10000 || b > 10000) return;
  assert(multiply(a, b) == multiply(b, a)); // want assert proved
}

static int fibonacci(int n) { return n < 1 ? 0 : n == 1 ? 1 : fibonacci(n - 1) + fibonacci(n - 2); }
void grows(int n) {
  assert(fibonacci(n) >= 0); // want assert proved
  if (n > 0) assert(fibonacci(n) >= 1); // want assert proved
}

static int ackermann(int m, int n) { return m == 0 ? n + 1 : n == 0 ? ackermann(m - 1, 1) : ackermann(m - 1, ackermann(m, n - 1)); }
void exceeds(int m, int n) {
  if (m < 0 || n < 0) return;
  assert(ackermann(m, n) > n); // want assert proved
}

static int counter;
static void tick(int n) { if (n > 0) counter += 2, tick(n - 1); }
void ticks(int n) {
  if (n < 0 || n > 10000) return;
  counter = 0;
  tick(n);
  assert(counter == 2 * n); // want assert proved
}
