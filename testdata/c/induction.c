// Invariants that are disjunctions: found backward from the check, or by cases.
#include <assert.h>
int get(void);

// The assertion is 3-inductive.
void rotation(int a, int b, int c) {
  if (a == b || b == c || a == c) return;
  while (get()) {
    int first = a;
    a = b, b = c, c = first;
    assert(a != b); // want assert proved
  }
}

void rotation_with_a_twin(int a, int b, int c, int d) {
  if (a == b || b == c || c == d) return;
  while (get()) {
    int first = a;
    a = b, b = c, c = d, d = first;
    assert(a != b); // want assert violated
  }
}

void delay_line(void) {
  int a = 0, b = 0, c = 0, d = 0;
  while (get()) {
    d = c, c = b, b = a, a = get();
    if (a == 7) a = 8;
  }
  assert(d != 7); // want assert proved
  assert(d != 6); // want assert unproved
}

// Two threads draw tickets, and the lower one enters.
void bakery(void) {
  int p = 0, q = 0, a = 0, b = 0;
  while (get()) {
    if (get()) {
      if (p == 0) a = b + 1, p = 1;
      else if (p == 2) a = 0, p = 0;
      else if (b == 0 || a < b) p = 2;
    } else {
      if (q == 0) b = a + 1, q = 1;
      else if (q == 2) b = 0, q = 0;
      else if (a == 0 || b < a) q = 2;
    }
    assert(p != 2 || q != 2); // want assert proved
  }
}

void ring(unsigned size) {
  if (size == 0 || size > 1000) return;
  unsigned head = 0, tail = 0, count = 0;
  while (get()) {
    if (get()) {
      if (count < size) head = head + 1 == size ? 0 : head + 1, count++;
    } else if (count > 0) {
      tail = tail + 1 == size ? 0 : tail + 1, count--;
    }
    assert(count != 0 || head == tail); // want assert proved
  }
}

void every_other(int k) {
  if (k < 0 || k > 20000000) return;
  int n = 0;
  for (int i = 0; i < 2 * k; i++)
    if (i % 2 == 0) n++;
  assert(n == k); // want assert proved
}

// What the second loop copies is known only from the first.
void copied(void) {
  int a[1000], b[1000];
  for (int i = 0; i < 1000; i++) {
    int v = get();
    a[i] = v < 0 ? 0 : v;
  }
  for (int i = 0; i < 1000; i++) b[i] = a[i];
  for (int i = 0; i < 1000; i++) {
    assert(b[i] >= 0); // want assert proved
    assert(b[i] > 0);  // want assert unproved
  }
}
