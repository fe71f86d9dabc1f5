// Equations between the products that assertions mention.
// flags: --checks assert
#include <assert.h>

void sum_of_squares(int n) {
  long long i = 0, sum = 0;
  while (i < n) i++, sum += i * i;
  assert(6 * sum == 2 * i * i * i + 3 * i * i + i); // want assert proved
  assert(6 * sum == 3 * i * i * i + 3 * i * i);     // want assert violated
}

void bezout(int x, int y) {
  if (x < 1 || y < 1) return;
  long long a = x, b = y, p = 1, q = 0, r = 0, s = 1;
  while (a != b) {
    if (a > b) a -= b, p -= q, r -= s;
    else b -= a, q -= p, s -= r;
  }
  assert(a == p * x + r * y); // want assert proved
  assert(p * s - r * q == 1); // want assert proved
  assert(p * s + r * q == 1); // want assert unproved
}

void long_division(int x, int y) {
  if (x < 0 || y < 1) return;
  long long quotient = 0, rest = x;
  while (rest >= y) {
    long long times = 1, multiple = y;
    while (rest >= 2 * multiple) times *= 2, multiple *= 2;
    rest -= multiple, quotient += times;
  }
  assert(x == quotient * y + rest); // want assert proved
}

// The equation holds only modulo 2^8.
void wrapping(unsigned char a, int n) {
  unsigned char total = 0;
  int i = 0;
  for (; i < n; i++) total += a;
  assert(total == a * i); // want assert unproved
}
