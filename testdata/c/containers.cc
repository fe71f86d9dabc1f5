// compile: -std=c++20
// A subscript of a standard container is a check on its own line.
#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

int at_size(const std::vector<int> &v) { return v[v.size()]; } // want index violated
int any(const std::vector<int> &v, size_t i) { return v[i]; } // want index unproved
int guarded(const std::vector<int> &v, size_t i) { return i < v.size() ? v[i] : 0; } // want index proved
int first(const std::vector<int> &v) { return v.empty() ? 0 : v[0]; } // want index proved
int last(const std::vector<int> &v) { return v.empty() ? 0 : v.back(); } // want index proved
int blind(const std::vector<int> &v) { return v.front(); } // want index unproved
int other(const std::vector<int> &v, const std::vector<int> &w) { return w.empty() ? 0 : v[0]; } // want index unproved

void clear(std::vector<long> &v) {
  const size_t n = v.size();
  for (size_t i = 0; i < n; i++)
    v[i] = 0; // want index proved
}

int shrunk(std::vector<int> &v) {
  if (v.empty()) return 0;
  v.pop_back(); // want index proved
  return v[0]; // want index unproved
}

int aliased(std::vector<int> &v, std::vector<int> &w) {
  if (v.empty()) return 0;
  w.clear();
  return v[0]; // want index unproved
}

int cell(const std::vector<std::vector<int>> &m, size_t i, size_t j) {
  return i < m.size() && j < m[i].size() ? m[i][j] : 0; // want index proved
}

struct Point { int x; char tag; };
int tagged(std::vector<Point> &points, size_t i) {
  if (i >= points.size()) return 0;
  Point &p = points[i]; // want index proved
  return p.tag; // want index absent
}

int beyond(const std::vector<int> &v) {
  if (v.empty()) return 0;
  const int *p = &v[0];
  return p[1]; // want index unproved
}

unsigned sum(const std::vector<unsigned> &v) {
  unsigned total = 0;
  for (unsigned x : v) total += x; // want index absent
  return total;
}

int made() {
  std::vector<int> v(3);
  v.push_back(1);
  return v[4]; // want index violated
}

int table(unsigned i) {
  std::array<int, 4> a{};
  a[i % 4] = 1; // want index proved
  return a[i % 5]; // want index violated
}

char end(const std::string &s) { return s[s.size()]; } // want index proved
char past(const std::string &s) { return s[s.length() + 1]; } // want index unproved
void blank(std::string &s) {
  for (size_t i = 0, n = s.size(); i < n; i++)
    s[i] = ' '; // want index proved
}

char view(std::string_view s) { return s.size() > 2 ? s[2] : 0; } // want index proved
char view_end(std::string_view s) { return s[s.size()]; } // want index unproved
int spanned(std::span<int> s, size_t i) { return i < s.size() ? s[i] : 0; } // want index proved
int spanned_bad(std::span<int> s, size_t i) { return i <= s.size() ? s[i] : 0; } // want index unproved
int fixed(std::span<int, 3> s) { return s[2]; } // want index proved
bool bit(const std::vector<bool> &v) { return v[0]; } // want index unproved

// What a library calls is still the project's.
void sorted(std::vector<int> &v) {
  std::sort(v.begin(), v.end(), [](int a, int b) {
    return 10 / a < b; // want division unproved
  });
}

// So is a range that a library function is handed.
int copied(bool fits) {
  int a[2], b[4] = {};
  if (fits)
    std::copy(b, b + 2, a); // want index proved
  else
    std::copy(b, b + 4, a); // want index violated
  return a[0];
}
void filled(int n) {
  int a[4];
  if (n <= 4) std::fill_n(a, n, 0); // want index proved
  std::fill_n(a, n, 0); // want index violated
  std::sort(a, a + 4); // want index proved
}
void poured(const std::vector<int> &v, std::vector<int> &w) {
  std::reverse(w.begin(), w.end()); // want index absent
  std::copy(v.begin(), v.end(), std::back_inserter(w)); // want index absent
  std::copy(v.begin(), v.end(), w.begin()); // want index unproved
  std::reverse(w.begin(), w.begin() + 9); // want index unproved
}
std::string named() { return std::string("name") + "d"; } // want index proved
