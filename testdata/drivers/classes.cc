// Private members get only the values that constructors and methods give them.
namespace text {
class Counter {
  int slots[2], used;

public:
  Counter() : slots{}, used(0) {}
  void add() { used++; }
  int last() const;
  int first() const;
};
int Counter::last() const { return used > 0 && used <= 2 ? slots[used] : 0; } // fails input
int Counter::first() const { return slots[used < 0 && used > -5 ? -1 : 0]; }

struct Range { int low, high; };
int width(const Range &r) { return r.high - r.low; } // fails caller
long width(long n) { return 100 / n; } // fails caller
} // namespace text

void fill(text::Counter &c) { c.add(); }
text::Counter *make() { return new text::Counter; }
