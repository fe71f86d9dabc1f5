// Package claimtest turns the comments of this file into claims.
void oracle_run(int count, void (*work)(int run));
void *calloc(unsigned long count, unsigned long size);
void free(void *p);
_Noreturn void __assert_fail(const char *text, const char *file, unsigned line, const char *function);

int sum(int n, int w) {
  int total = 0;
  // true: i - n <= 0
  // false: i - n <= -1
  // true: total == 0 mod 3
  // false: total == 0 mod 2
  // true: total - i*w == 0
  // false: total - n*w == 0
  // true: i == 0 && total == 0 || 1 w - total <= 0
  // false: i == 0 && total == 1 || 1 w - total <= 0
  // false: no run gets here
  // misnamed: absent <= 0
  // misnamed: inner <= 0
  for (int i = 0; i < n; i++) {
    int inner = w;
    total += inner;
  }
  return total;
}

// true: big - 2 least == 36893488147419103231
// false: big - 2 least == -1
// false: big + big*big <= 340282366920938463444927863358058659839
// true: big + big*big <= 340282366920938463444927863358058659840
// true: least*least*least == 6 mod 7
// true: 18446744073709551616 result - big == 1
_Bool extremes(unsigned long big, long least) { return big ? 256 : least; }

void loops(int n) {
  short a[4], *p = a;
  // true: (p - a) <= 4
  // false: (p - a) <= 3
  // misnamed: p <= 0
  while (p < a + 4) *p++ = 0;
  int k = 0;
  do {
    k++;
  // true: k == 1 || k == 2
  // false: k <= 1
  } while (k < n);
  // false: k <= 3
  for (;;)
    if (++k > 4) return;
}

struct counter { int n; };

// true: c->n' - c->n - k == 0
// false: c->n' - c->n == 0
// true: result - c->n' == 0
static inline int add(struct counter *c, int k) {
  if (!c) return 0;
  int n = c->n += k;
  c = 0, k = 0;
  return n;
}

// true: *p' == 1 || *p' == 2
// false: *p' == 1
// false: *p' == 2
void set(int *p, int early) {
  *p = 1;
  if (early) return;
  *p = 2;
}

// true: return - result == 1
int next(unsigned char result) { return result + 1; }

// misplaced: k <= 0
int fails(int which, int k) {
  struct { int a[2], b[2]; } s = {0};
  int *heap = calloc(2, sizeof *heap);
  switch (which) {
  // fails: assert
  case 0: if (k == 2) __assert_fail("", "", 0, ""); break;
  // fails: overflow
  case 1: return k + 2147483646;
  // fails: division
  case 2: return 10 / (k ^ 2);
  // fails: shift
  case 3: return 1u << (k | 32);
  // fails: index
  case 4: return heap[k];
  // fails: index
  case 5: return s.a[k];
  }
  free(heap);
  return 0;
}

static void work(int run) {
  struct counter c = {5};
  sum(3, 3), extremes(-1, -9223372036854775807 - 1), loops(2), add(0, 1), add(&c, 2), set(&c.n, run & 1), next(255);
  fails(run, 2);
}

int main(void) { oracle_run(7, work); }
