// Who can change a global, when any exported function may be called at any time.
#include <assert.h>
#include <setjmp.h>
void anything(void);
void on_exit_call(void (*)(void));

static int never_written = 8;
int share(int n) { return n / never_written; } // want division proved

int written_elsewhere = 8;
int share_too(int n) { return n / written_elsewhere; } // want division unproved

static int depth;
void reentered(int n) {
  depth = n;
  anything();
  assert(depth == n); // want assert unproved
}

static int untouched, other;
static void touch_other(void) { other = 1; }
void across_a_call(void) {
  untouched = 4;
  touch_other();
  assert(untouched == 4 && other == 1); // want assert proved
}

static int signalled;
static void handler(void) { signalled = 1; }
void called_back(void) {
  signalled = 0;
  on_exit_call(handler);
  assert(signalled == 0); // want assert unproved
}

static int in_a_table = 1;
int *const table[] = {&in_a_table};
int named_by_an_initializer(void) { return 1 / in_a_table; } // want division unproved

__attribute__((weak)) int replaceable(void) { return 1; }
int weak_callee(void) { return 1 / replaceable(); } // want division unproved

static int original = 1;
extern int other_name __attribute__((alias("original")));
void through_an_alias(void) {
  original = 1;
  other_name = 2;
  assert(original == 1); // want assert unproved
}

static int mode = 1;
void set_mode(int fast) { if (fast) mode = 4; else mode = 2; }
int only_constants(void) { return 100 / mode; } // want division proved
void not_just_the_first(void) { assert(mode < 4); } // want assert unproved

static jmp_buf there;
void not_even_volatile(int n) {
  int step = 0;
  if (n < 1) return;
  if (setjmp(there)) {
    assert(n >= 1);    // want assert proved
    assert(step == 0); // want assert unproved
    return;
  }
  step = 1;
  anything();
}

void uninitialized(void) {
  int x, y;
  y = x;
  assert(x == y); // want assert proved
  assert(x == 0); // want assert unproved
}

// Only the name is that of Windows' failure routine.
static void _assert(int holds) { if (!holds) anything(); }
int own_assert(int n) {
  _assert(n);
  return 1 / n; // want division unproved
}
