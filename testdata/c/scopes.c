// Inside each loop a name belongs to the inner variable, not to the one that it hides.
int scalar(int k) {
  int *outer = &k, sum = 0;
  k = 70;
  {
    int k, *inner = &k;
    *inner = 1;
    for (int j = 0; j < 5; j++) sum += *outer; // want reaches k == 1
  }
  return sum;
}

int pointer(int *a) {
  int *outer = a, other = 2, sum = 0;
  *outer = 1;
  {
    int *a = &other;
    for (int j = 0; j < 5; j++) sum += *outer; // want reaches *a == 2
  }
  return sum;
}

int by_a_float(void) {
  int k = 7, sum = 0;
  {
    double k = 1;
    for (int j = 0; j < 5; j++) sum += k; // want reaches k == 1
  }
  for (int j = 0; j < 5; j++) sum += k; // want invariant k == 7
  return sum;
}

int by_a_static(void) {
  int k = 7, sum = 0;
  {
    static volatile int k = 1;
    for (int j = 0; j < 5; j++) sum += k; // want reaches k == 1
  }
  return sum + k;
}

int declared_later(void) {
  int k = 7, sum = 0;
  {
    for (int j = 0; j < 5; j++) sum += k; // want invariant k == 7
    int k = 1;
    sum += k;
  }
  return sum;
}

static int level;
static int current(void) { return level; }
static void set(void) { level = 9; }

int global(void) {
  set();
  volatile int level = 1;
  int sum = 0;
  for (int j = 0; j < 5; j++) sum += current(); // want reaches level == 1
  return sum;
}

static int next(void) {
  static int n;
  if (n < 1000) n++;
  return n;
}

int callee_static(int n) { return next(); } // want exits n == 500 && result == 1
int named_result(unsigned char result) { return result + 1; } // want exits result == 3
int like_a_global(unsigned char level) { set(); return level + current(); } // want exits level == 1 && result == 10
