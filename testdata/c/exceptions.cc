// A handler sees what the callee did before it threw.
#include <cassert>
int choice();

static void change_then_throw(int &x) {
  x = 2;
  throw 1;
}

void handler_is_reached() {
  int x = 1, y = 1;
  try {
    change_then_throw(x);
    assert(false); // want assert proved
  } catch (int) {
    assert(y == 1); // want assert proved
    assert(x == 1); // want assert unproved
  }
}

static int quiet(int n) { return n / 2; }

void nothing_is_thrown(int n) {
  try {
    quiet(n);
  } catch (...) {
    assert(false); // want assert proved
  }
}

struct Guard {
  int &depth;
  explicit Guard(int &d) : depth(d) { depth++; }
  ~Guard() { depth--; }
};

void held_by_reference() {
  int depth = 0;
  {
    Guard g(depth);
    depth = 5;
  }
  assert(depth == 5); // want assert unproved
}

namespace {
class Counter {
  int n = 0;

public:
  void add() { if (n < 9) n++; }
  int get() const { return n; }
};
}

int methods() {
  Counter c;
  int digits[10] = {};
  while (choice()) c.add();
  return digits[c.get()]; // want index proved
}

int array_new(int n) {
  if (n < 1 || n > 1000) return 0;
  int *a = new int[n];
  a[n - 1] = 0; // want index proved
  return a[n];  // want index unproved
}
