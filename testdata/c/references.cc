// Pointers that small functions hand back, as the C++ library does before optimization.
#include <algorithm>
#include <array>
#include <cassert>
#include <optional>
#include <vector>
void outside();

int clamped(int x) {
  int table[10] = {};
  int inside = table[std::clamp(x, 0, 9)];          // want index proved
  return inside + table[std::min(std::max(x, 0), 10)]; // want index unproved
}

int changed_later(int x) {
  int low = 1;
  const int &most = std::max(x, low);
  assert(most >= 1); // want assert proved
  low = 0;
  assert(most >= 1); // want assert unproved
  return most;
}

int elements(unsigned i) {
  std::array<int, 3> a{1, 2, 3};
  if (i > 2) return 0;
  outside();
  int q = 6 / a[i]; // want division proved
  a[i] = 0;
  return q / a[1]; // want division unproved
}

int optional(int x) {
  std::optional<int> o;
  if (x > 0) o = x;
  return o ? 100 / *o : 0; // want division proved
}

int size_twice(const std::vector<int> &v) {
  if (v.size() == 0) return 0;
  int r = 100 % v.size(); // want division proved
  outside();
  return r % v.size(); // want division unproved
}

// What a callee does before it throws counts for the handler, and only there.
int level;
static void refuse(int *p) { *p = 0; outside(); throw 1; }
static void require(bool ok, int *p) { if (!ok) refuse(p); }
static void swallow(bool ok, int *p) { try { require(ok, p); } catch (int) {} }
void handlers(bool ok) {
  int unused;
  level = 1;
  try {
    require(ok, &unused);
    assert(level == 1); // want assert proved
  } catch (int) {
    assert(level == 1); // want assert unproved
  }
  level = 1;
  swallow(ok, &unused);
  assert(level == 1); // want assert unproved
}
