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
