// A routine of the program that reports failures is a check at its calls, and is run.
static int failures;
void reach_error(void) { failures = 1; }
_Noreturn static void __assert_func(const char *file, int line, const char *function, const char *text) {
  failures = 100 / line; // want division unproved
  for (;;) {}
}
static int __VERIFIER_nondet_int(void) { return 3; }

void fails(int x) { if (x) __assert_func("", 0, "", ""); } // want assert violated
int goes_on(void) {
  reach_error(); // want assert violated
  return 1 / (failures - 1); // want division unproved
}
int three(void) { return 1 / __VERIFIER_nondet_int(); } // want division proved
