// Declared contracts on members, templates, references and overloads.
namespace store {
constexpr int N = 8;
class Ring {
public:
  int slots[N], at;
  // pincer:requires 0 <= i && i < N
  int get(int i) const;
  // pincer:requires 0 <= at && at < N
  int current() const { return slots[at]; } // want index proved
  // pincer:requires k > 0
  int elsewhere(int k);
  // pincer:requires i < N
  int operator[](unsigned i) { return slots[i]; } // want index proved
};
int Ring::get(int j) const { return slots[j]; } // want index proved

// pincer:requires i < length(a)
template <typename T> T at(const T *a, unsigned long i) { return a[i]; } // want index proved

// pincer:requires d != 0
int divide(const int &d) { return 100 / d; } // want division proved
int divide(long d) { return 100 / d; } // want division violated
} // namespace store

int use(int which) {
  store::Ring r = {};
  int three[3] = {}, zero = 0;
  long two[2] = {};
  r.get(3), r[7], r.current(); // want contract proved
  store::at(three, 2); // want contract proved
  if (which == 1) store::at(two, 2); // want contract violated
  if (which == 2) r.elsewhere(0); // want contract violated
  return store::divide(zero); // want contract violated
}
