// What only a look at the whole program shows: the callees are too large to inline as a rule, and
// no summary of theirs keeps the cases apart.
// flags: --entry main
#include <assert.h>
int get(void);

enum { IDLE, OPEN, SENDING, CLOSING };
static int state, locked, pending, retries, log_level;

#define FIVE(x) x x x x x
#define NOISE FIVE(FIVE(if (get() > 3) log_level ^= 1;))

static void lock(void) {
  assert(!locked); // want assert proved
  locked = 1;
}

static void unlock(void) {
  assert(locked); // want assert proved
  locked = 0;
}

// It keeps the lock just if it returns 7.
static int submit(int urgent) {
  NOISE
  lock();
  if (state != OPEN) {
    unlock();
    return -2;
  }
  if (urgent) {
    state = SENDING, pending = 1;
    return 7;
  }
  unlock();
  return get() ? 12 : 0;
}

static void complete(int status) {
  NOISE
  if (status == 7) {
    assert(pending && state == SENDING); // want assert proved
    pending = 0, state = get() ? OPEN : CLOSING;
    unlock();
  }
}

static int sum_of_two(int n, int m) {
  int total = 0;
  for (int i = 0; i < n; i++) total += 2;
  for (int i = 0; i < m; i++) total += n > m ? 3 : 2;
  return total;
}

static void step(void) {
  NOISE
  if (state == IDLE) state = OPEN;
  else if (state == CLOSING) state = IDLE, retries = retries < 3 ? retries + 1 : 0;
  else complete(submit(get()));
}

int main(void) {
  while (get()) {
    step();
    assert(!pending); // want assert proved
  }
  int n = get();
  if (n < 0 || n > 1000000) return 0;
  assert(sum_of_two(n, n) == 4 * n); // want assert proved
  assert(retries < 2);               // want assert unproved
}
