// From C++11 to C++17 a one may be shifted into the sign, but no further.
// compile: -std=c++17 -grecord-command-line
#include <cstdint>

struct Reader {
  int held;
  unsigned bits;
  int widen() { return held << 1; } // want overflow unproved
  int take() { return bits << 1; } // want overflow absent
};

unsigned into_sign(uint8_t b) { return b << 24; } // want overflow proved
unsigned beyond(uint8_t b) { return b << 25; } // want overflow violated
int negative(int8_t b) { return b << 1; } // want overflow violated
unsigned named(int k) { return static_cast<std::uint32_t>(k) << 8; } // want overflow absent
unsigned functional(int k) { return unsigned(k) << 8 | uint32_t{1} << (k & 31); } // want overflow absent
int reference(const int &k) { return k << 8; } // want overflow unproved
int use(Reader &r) { return r.widen() ^ r.take(); }
