// Sizes of objects, offsets of pointers, and contents of arrays.
#include <assert.h>
#include <stdlib.h>
#include <string.h>
int choice(void);

void allocated(int n) {
  if (n <= 0) return;
  int *a = malloc(n * sizeof *a);
  if (!a) return;
  for (int i = 0; i < n; i++) a[i] = i; // want index proved
  a[n] = 0;                             // want index unproved
}

static void *allocate(size_t bytes) {
  void *p = malloc(bytes);
  if (!p) abort();
  return p;
}

void through_a_wrapper(unsigned n) {
  char *s = allocate(n + 1ul);
  s[n] = 0;       // want index proved
  s[n + 1ul] = 0; // want index unproved
}

void variable_length(int n) {
  if (n < 1 || n > 100) return;
  short a[n];
  a[n - 1] = 0; // want index proved
  a[n] = 0;     // want index unproved
}

void walk(void) {
  int a[20];
  for (int *p = a; p < a + 20; p++) *p = 0;  // want index proved
  for (int *p = a; p != a + 20; p++) *p = 0; // want index proved
  for (int *p = a; p <= a + 20; p++) *p = 0; // want index unproved
}

void one_of_two(int c, int i) {
  char small[4], large[8], *p = c ? small : large;
  if (i >= 0 && i < 4) p[i] = 0;       // want index proved
  if (i >= 0 && i < 8 && !c) p[i] = 0; // want index proved
  if (i >= 0 && i < 8) p[i] = 0;       // want index unproved
}

static void clear(int *a, int n) {
  for (int i = 0; i < n; i++) a[i] = 0; // want index proved
}

static void overrun(int *a, int n) {
  for (int i = 0; i <= n; i++) a[i] = 0; // want index unproved
}

void callers(void) {
  int a[10], b[30];
  clear(a, 10);
  clear(b + 5, 25);
  overrun(a, 10);
}

void rows(int i, int j) {
  int grid[3][5];
  if (i < 0 || i > 2 || j < 0 || j > 5) return;
  if (j < 5) grid[i][j] = 0; // want index proved
  if (i < 2) grid[i][j] = 0; // want index unproved
}

void from_the_end(void) {
  int a[10];
  (&a[10])[-1] = 0; // want index proved
}

struct packet { int length; char data[4]; };

// The last member may be longer than it is declared, so the run goes on.
void struct_hack(struct packet *p, int i) {
  p->data[i] = 0; // want index unproved
  assert(i < 4);  // want assert unproved
}

void copies(size_t n) {
  char buffer[32], s[40] = "";
  if (n <= 32) memcpy(buffer, s, n); // want index proved
  if (n <= 33) memcpy(buffer, s, n); // want index unproved
}

int constant_table(unsigned char c) {
  static const unsigned char shift[256] = {[0] = 7, ['a'] = 31, [255] = 3};
  return 1u << shift[c]; // want shift proved
}

void short_array(int i) {
  int a[4] = {1, 2, 3, 4};
  a[i & 3] = 9;
  assert(a[0] + a[1] >= 3); // want assert proved
  assert(a[2] == 3);        // want assert violated
}

int long_array(int k) {
  int a[100];
  for (int i = 0; i < 100; i++) a[i] = i + 1;
  if (k < 0 || k > 99) return 0;
  assert(a[k] <= 100); // want assert proved
  assert(a[7] > 0);    // want assert proved
  assert(a[k] < 100);  // want assert unproved
  return 1000 / a[k];  // want division proved
}

void partly_filled(int k) {
  int a[100];
  for (int i = 0; i < 99; i++) a[i] = 1;
  if (k >= 0 && k < 99) assert(a[k] == 1);  // want assert proved
  if (k >= 0 && k < 100) assert(a[k] == 1); // want assert unproved
}

void zeroed(int k) {
  int *flags = calloc(500, sizeof *flags);
  if (!flags || k < 0 || k >= 500) return;
  for (int i = 0; i < 500; i++)
    if (choice()) flags[i] = 1;
  assert(flags[k] == 0 || flags[k] == 1); // want assert proved
  ((char *)flags)[5] = 1;
  assert(flags[k] <= 1); // want assert unproved
}

struct vector { int length, *items; };

struct vector *ones(int n) {
  struct vector *v = malloc(sizeof *v);
  if (!v || n < 1) return 0;
  v->items = malloc(n * sizeof(int));
  if (!v->items) return 0;
  v->length = n;
  for (int i = 0; i < v->length; i++) v->items[i] = 1; // want index proved
  assert(v->items[n - 1] == 1);                        // want assert proved
  v->items[v->length] = 0;                             // want index unproved
  return v;
}

void may_point_to_itself(struct vector *v, int *items) {
  v->items = items;
  for (int i = 0; i < 4; i++) v->items[i] = 0;
  assert(v->items == items); // want assert unproved
}

void hack_on_static_storage(int i) {
  static union { struct packet header; char bytes[64]; } u;
  if (i < 0 || i > 50) return;
  u.bytes[20] = 0;
  u.header.data[i] = 1;
  assert(u.bytes[20] == 0); // want assert unproved
}

// A member that is passed to a callee is not confined by what is known of its neighbour.
struct couple { int first, second; };
static int second_of(struct couple *p) { return p->second; }
int neighbours(unsigned n, unsigned j) {
  struct couple *v = calloc(n, sizeof *v);
  if (!v || j >= n) return 0;
  v[j].second = 7;
  int first = v[j / 2].first;
  assert(first == 0);            // want assert proved
  assert(second_of(&v[j]) == 0); // want assert unproved
  return first;
}
