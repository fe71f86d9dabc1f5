// Checks that depend on their callers, and checks that only seem to.
// A lost fact has a caret for each line up to the call or the store.
#include <string.h>

struct list {
  long *items;
  int used;
};

unsigned sum(const unsigned *a, int n) {
  unsigned total = 0;
  for (int i = 0; i < n; i++) total += a[i]; // safe if: n <= length(a)
  return total;
}

long last(struct list *l) {
  return l->used > 0 ? l->items[l->used - 1] : 0; // safe if: l->used <= length(l->items)
}

unsigned mask(int bits) {
  return (1u << bits) - 1; // safe if: 0 <= bits && bits <= 31
}

int next(int x) {
  return x + 1; // safe if: x <= 2147483646
}

void wipe(char *p, int n) {
  memset(p, 0, n); // safe if: 0 <= n && n <= length(p)
}

void raw(char *p, size_t n, char *(*get)(void)) {
  memcpy(p, get(), n); // no condition
}

int table[8];

int stored(int *at, char *other) {
  if (*at < 0 || *at > 7) return 0;
  *other = 0;
  return table[*at]; // gap: lost ^
}
