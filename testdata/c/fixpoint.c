// Invariants that look inductive along one edge, and are not along another.
#include <assert.h>
unsigned long get(void);

// The first few models all satisfy last == i and i == n (mod 2^31).
void accidental_congruence(int n) {
  unsigned long last = 0;
  for (int i = 0; i < n; i++) { // want reaches i == 0 && n == 5; want reaches i == 1 && last == 7
    unsigned long fresh = get();
    if (!fresh) return;
    if (last) assert(0); // want assert unproved
    last = fresh;
  }
}

// Only the first calls are inlined. What the later ones pass must not count for those.
volatile int outside;
static int pick(int flag) {
  static const int table[4] = {1, 2, 3, 4};
  return flag ? table[outside] : 0; // want index unproved
}
#define TEN(x) x x x x x x x x x x
void partly_inlined(void) {
  pick(1);
  TEN(TEN(TEN(pick(0);)))
}

// A nest this large is solved from the inside out.
#define FOUR(x) x x x x
void many_loops(int n) {
  if (n < 0 || n > 1000) return;
  int k = 0;
  for (int i = 0; i < n; i++) { // want invariant k == 32*i; want reaches k == 32000
    FOUR(FOUR(for (int j = 0; j < 1; j++) k++; for (int j = 0; j < 1; j++) k++;))
  }
  assert(k == 32 * n); // want assert proved
}
