// Shapes that need more than the first invariants.
#include <assert.h>
int choice(void);

void queue(void) {
  int head = 0, tail = 0, count = 0;
  while (choice()) {
    if (choice()) {
      if (count < 16) { tail = (tail + 1) % 16; count++; }
    } else if (count > 0) {
      head = (head + 1) % 16;
      count--;
    }
  }
  if (count == 0) assert(head == tail); // want assert proved
}

void grid(int rows, int columns) {
  if (rows < 0 || rows > 1000 || columns < 0 || columns > 1000) return;
  int k = 0;
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++) k++; // want overflow proved
  assert(k == rows * columns);             // want assert proved
  assert(k > 0);                           // want assert violated
}

void merge(int n, int m) {
  static int out[10000];
  if (n < 0 || n > 5000 || m < 0 || m > 5000) return;
  int i = 0, j = 0, k = 0;
  while (i < n && j < m) { // want invariant i + j == k
    if (choice()) i++; else j++;
    out[k++] = 1; // want index proved
  }
  for (; i < n; i++) out[k++] = 2; // want index proved
  for (; j < m; j++) out[k++] = 3; // want index proved
  assert(k == n + m);              // want assert proved
}

void extremes(void) {
  int lo = 1000, hi = 0, seen = 0;
  while (choice()) {
    int v = choice();
    if (v < 0 || v > 1000) continue;
    if (v < lo) lo = v;
    if (v > hi) hi = v;
    seen = 1;
  }
  if (seen) assert(lo <= hi); // want assert proved
  assert(lo <= hi);           // want assert violated
}

void long_division(int a, int b) {
  if (a < 0 || b <= 0) return;
  int q = 0, r = a;
  while (r >= b) { r -= b; q++; }
  assert((long long)q * b + r == a); // want assert proved
}

int table[64];

static int bisect(int lo, int hi) {
  if (lo >= hi) return lo;
  int mid = lo + (hi - lo) / 2;                                // want overflow proved
  return table[mid] ? bisect(lo, mid) : bisect(mid + 1, hi); // want index proved
}

static int runs_off(int i) {
  return table[i] ? runs_off(i + 1) : i; // want index unproved
}

int searches(void) { return bisect(0, 64) | runs_off(0); }

static int mccarthy(int x) { return x > 100 ? x - 10 : mccarthy(mccarthy(x + 11)); }

void ninety_one(int x) {
  if (x <= 100) assert(mccarthy(x) == 91); // want assert proved
}

void at_the_test(int n) {
  if (n < 1 || n > 1000) return;
  int i = 0, twice = 0;
  do {
    i++;
    twice += 2;
  } while (choice() && i < n); // want invariant twice == 2*i && 1 <= i && i <= n; want reaches i == 5 && n == 5
  while (twice > 0) {          // want reaches twice == 2000
    twice--;
    if (choice()) break;
  }
}

// With MSG_TRUNC, recv returns the length of the datagram, however little of it fits.
long recv(int socket, void *buffer, unsigned long size, int flags);
void datagram(int socket) {
  char buffer[64];
  long n = recv(socket, buffer, sizeof buffer - 1, 0);
  if (n >= 0) buffer[n] = 0; // want index proved
  n = recv(socket, buffer, sizeof buffer - 1, 0x20);
  if (n >= 0) buffer[n] = 0; // want index unproved
}
