// Loops and recursions that end, or only seem to.
// flags: --checks termination
int choice(void);
void (*hook)(void);

void only_by_overflow(int x) {
  while (x > 0) x++; // want termination unproved
}

void by_an_overflow_elsewhere(int x) {
  while (x > 0) { // want termination unproved
    volatile int scaled = x * 1000000;
    x++;
  }
}

void by_a_quick_overflow(void) {
  for (int x = 1; x > 0; x *= 65536) {} // want termination unproved
}

void up_to_the_last_int(int i) {
  while (i <= 2147483647) i++; // want termination unproved
}

void below_the_last_int(int i) {
  while (i < 2147483647) i++; // want termination proved
}

static int next(int x) {
  for (int i = 0; i < 2; i++) {} // want termination proved
  return x + 1;
}

void by_overflow_in_a_callee(int x) {
  while (x > 0) x = next(x); // want termination unproved
}

void below_a_field(const volatile int *n) {
  for (int i = 0; i < *n; i++) {} // want termination proved
}

void in_phases(int x, int y) {
  while (x > 0) { // want termination proved
    x += y;
    y--;
  }
}

void either_way(int up, int x, int n) {
  while (0 <= x && x <= n) { // want termination proved
    if (up) x++; else x--;
  }
}

void bounces(int x) {
  while (x > 0) x = 10 - 2 * x; // want termination proved
}

void supported(int q, int y, int z) {
  if (3 * y - 7 * z < 5) return;
  while (q > 0) { // want termination proved
    q -= 3 * y - 7 * z - 4;
    y += 7;
    z += 3 - (choice() > 0);
  }
}

void nested(int n) {
  for (int i = 0; i < n; i++) // want termination proved
    for (int j = i; j < n && choice(); j++) // want termination proved
      i = j;
}

void around_an_endless_loop(int n) {
  for (int i = 0; i < n; i++) // want termination unproved
    while (i == 7) {} // want termination violated
}

static void spin(int x) {
  while (x == 3) {} // want termination violated
}

void around_an_endless_call(int n) {
  for (int i = 0; i < n; i++) spin(i); // want termination unproved
}

void around_unknown_code(int n) {
  for (int i = 0; i < n; i++) hook(); // want termination unproved
}

static void by_steps(int n, int step) {
  while (n > 0) n -= step; // want termination proved
}

void gives_positive_steps(int n) {
  by_steps(n, 1);
  by_steps(n, 5);
}

void with_goto(int n) {
again:
  if (n-- > 0) goto again;
}

void entered_twice(int n, int skip) {
  if (skip) goto middle;
  while (n > 0) { // want termination proved
    n--;
  middle:
    n--;
  }
}

int factorial(int n) { // want termination proved
  return n <= 1 ? 1 : n * factorial(n - 1);
}

int ackermann(int m, int n) { // want termination proved
  if (m <= 0) return n + 1;
  if (n <= 0) return ackermann(m - 1, 1);
  return ackermann(m - 1, ackermann(m, n - 1));
}

int is_odd(unsigned n);
int is_even(unsigned n) { // want termination proved
  return n == 0 || is_odd(n - 1);
}
int is_odd(unsigned n) { // want termination proved
  return n != 0 && !is_even(n - 1) == 0;
}

int recurses_by_overflow(int x) { // want termination unproved
  return x > 0 ? recurses_by_overflow(x + 1) : 0;
}

int recurses_in_place(int x) { // want termination violated
  return x > 0 ? recurses_in_place(x / 2 + 1) : 0;
}

int calls_twice(int x) { // want termination proved
  return x > 0 ? calls_twice(0) + calls_twice(0) : 0;
}
