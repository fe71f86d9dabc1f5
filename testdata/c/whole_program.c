// With an entry, globals start at their initial values.
// flags: --entry main
extern int __VERIFIER_nondet_int(void);
extern void __VERIFIER_assume(int);
extern void __assert_fail(const char *, const char *, unsigned, const char *);
void reach_error(void) { __assert_fail("0", "", 0, ""); } // want assert proved

int level = 3, history[50];
static struct { short low, high; } limits = {-5, 20};

void step(int by) {
  if (level + by >= limits.low && level + by <= limits.high) level += by; // want overflow proved
}

int unused(int n) { return 1 / n; } // want division proved

int main(void) {
  if (level != 3) reach_error(); // want assert proved
  for (int i = 0; i < 50; i++) { // want invariant -5 <= level && level <= 20; want reaches level == 20
    int by = __VERIFIER_nondet_int();
    __VERIFIER_assume(by >= -2 && by <= 2);
    step(by);
    history[i] = level; // want index proved
  }
  if (history[17] > 20) reach_error(); // want assert proved
  if (level == 3) reach_error();       // want assert unproved
}
