// Polynomial equations across widening casts, and in unsigned types that wrap.
#include <assert.h>

void triangle(int n) {
  long sum = 0;
  int i = 0;
  for (; i < n; i++) sum += i;
  assert(2 * sum == (long)i * (i - 1)); // want assert proved
}

void wrapping_triangle(unsigned n) {
  unsigned sum = 0, i = 0;
  while (i < n) sum += ++i;
  assert(2 * sum == i * (i + 1)); // want assert proved
}

void odd_numbers(unsigned n) {
  unsigned long square = 0;
  unsigned k = 0;
  for (; k < n; k++) square += 2ul * k + 1;
  assert(square == (unsigned long)k * k); // want assert proved
}

void cubes(unsigned short last) {
  unsigned long long x = 0, y = 1, z = 6;
  int n = 0;
  while (n <= last) {
    assert(y == 3ull * n * n + 3 * n + 1); // want assert proved
    assert(x == (unsigned long long)n * n * n); // want assert proved
    n++, x += y, y += z, z += 6;
  }
}

void wrapping_cubes(unsigned last) {
  unsigned x = 0, y = 1, z = 6, n = 0;
  while (n < last) n++, x += y, y += z, z += 6;
  assert(x == n * n * n); // want assert proved
  assert(x == n * n * n + 1); // want assert unproved
}

void long_division(unsigned a, unsigned b) {
  unsigned q = 0, r = 0, left = a;
  while (left != 0) {
    if (r + 1 == b) q++, r = 0;
    else r++;
    left--;
  }
  assert(q * b + r == a); // want assert proved
}

void peasant(int a, int b) {
  if (b < 1) return;
  long long x = a, y = b, z = 0;
  while (y != 0) {
    if (y % 2 == 1) z += x, y--;
    x *= 2, y /= 2;
  }
  assert(z == (long long)a * b); // want assert proved
}

void wrapping_peasant(unsigned a, unsigned b) {
  unsigned x = a, y = b, z = 0;
  while (y != 0) {
    if (y % 2 == 1) z += x, y--;
    x *= 2, y /= 2;
  }
  assert(z == a * b); // want assert proved
}

void root(unsigned n) {
  unsigned long a = 0, s = 1, t = 1;
  while (s <= n) a++, t += 2, s += t;
  assert(s == (a + 1) * (a + 1)); // want assert proved
}

void squares(short k) {
  long long x = 0, y = 0;
  for (int c = 0; c < k; c++) y++, x += y * y;
  assert(6 * x == 2 * y * y * y + 3 * y * y + y); // want assert proved
}

void rows(unsigned height, unsigned width) {
  unsigned long total = 0;
  for (unsigned y = 0; y < height; y++) total += width;
  assert(total == (unsigned long)height * width); // want assert proved
}

void narrow_rows(unsigned height, unsigned width) {
  unsigned total = 0;
  for (unsigned y = 0; y < height; y++) total += width;
  assert(total == height * width); // want assert proved
  assert(total == (unsigned long)height * width); // want assert unproved
}

void bezout(int x, int y) {
  if (x < 1 || y < 1) return;
  long long a = x, b = y, p = 1, q = 0, r = 0, s = 1;
  while (a != b) {
    if (a > b) a -= b, p -= q, r -= s;
    else b -= a, q -= p, s -= r;
  }
  assert(a == p * x + r * y); // want assert proved
}

void lcm(unsigned a, unsigned b) {
  if (a < 1 || b < 1) return;
  unsigned x = a, y = b, u = b, v = 0;
  while (x != y) {
    if (x > y) x -= y, v += u;
    else y -= x, u += v;
  }
  assert(x * u + y * v == a * b); // want assert proved
}

void factors(int n, int m) {
  if (n < 1 || m < 1) return;
  unsigned long long r = n, q = 0, b = m;
  while (r >= b) r -= b, q++;
  assert(n == q * m + r); // want assert proved
}
