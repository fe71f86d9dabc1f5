// Checks that hold because a loop has few states, whatever their shape.
#include <assert.h>
int __VERIFIER_nondet_int(void);

int decimal_digits(unsigned v) {
  char text[10];
  int n = 0;
  do {
    text[n++] = v % 10; // want index proved
    v /= 10;
  } while (v);
  return text[0];
}

int too_few_digits(unsigned v) {
  char text[9];
  int n = 0;
  do {
    text[n++] = v % 10; // want index violated
    v /= 10;
  } while (v);
  return text[0];
}

int varint(const unsigned long long *p) {
  unsigned char bytes[10];
  int n = 0;
  for (unsigned long long v = *p; v; v >>= 7) bytes[n++] = v & 127; // want index proved
  return n ? bytes[0] : 0;
}

void collatz(int n) {
  if (n < 1 || n > 30) return;
  int steps = 0;
  for (; n != 1; steps++) n = n % 2 ? 3 * n + 1 : n / 2;
  assert(steps <= 111); // want assert proved
  assert(steps <= 110); // want assert violated
}

void handshake(int resumed) {
  int state = 10, keys = 0;
  while (__VERIFIER_nondet_int()) {
    if (state == 10) state = resumed ? 30 : 20;
    else if (state == 20) keys++, state = 30;
    else if (state == 30) keys += resumed ? 1 : 0, state = 40;
    else {
      assert(keys == 1); // want assert proved
      state = 10, keys = 0;
    }
  }
}
