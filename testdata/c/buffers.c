// Each buffer that the C library is given has a check.
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

void printed(int n, unsigned char c) {
  char text[12], small[4];
  sprintf(text, "%d", n); // want index proved
  sprintf(small, "%u", c); // want index proved
  sprintf(text, "%08x!", n); // want index proved
  assert(snprintf(0, 0, "%s-%c", "ab", c) == 4); // want assert proved
  snprintf(small, 100, "%02x", c); // want index proved
  snprintf(small, sizeof small, "%d", n); // want index proved
  text[strlen(small) + 8] = 0; // want index proved
  sprintf(text, "<%d", n); // want index violated
}

void printed_float(double x) {
  char text[32];
  sprintf(text, "%g", x); // want index proved
  sprintf(text, "%f", x); // want index unproved
}

void unterminated(void) {
  char text[3] = "abc";
  printf("%.3s", text); // want index proved
  printf("%s", text); // want index unproved
}

void scanned(int which) {
  char word[8];
  short n;
  if (which == 0) scanf("%7s %hd", word, &n); // want index proved
  if (which == 1) scanf("%8s", word); // want index unproved
  if (which == 2) scanf("%s", word); // want index unproved
  if (which == 3) scanf("%d", (int *)&n); // want index unproved
}

void padded(int which) {
  char text[4], other[8];
  strncpy(text, "ab", sizeof text); // want index proved
  strcpy(other, text); // want index proved
  strncpy(text, "abcd", sizeof text); // want index proved
  if (which) strlen(text); // want index unproved
}

void appended(int which) {
  char text[6] = "ab";
  strncat(text, "cdefg", 3); // want index proved
  if (which) strncat(text, "x", 1); // want index unproved
}

void duplicated(void) {
  char *copy = strdup("abc");
  if (!copy) return;
  copy[3] = 0; // want index proved
  copy[4] = 0; // want index unproved
}

void found(int c) {
  char text[8] = "a,b", *at = strchr(text, ',');
  if (at) at[1] = 0; // want index proved
  if ((at = memchr(text, c, sizeof text))) *at = 0; // want index proved
  if (at) at[1] = 0; // want index unproved
}

int parsed(void) {
  char text[16], *end;
  if (!fgets(text, sizeof text, stdin)) return 0;
  strtol(text, &end, 10); // want index proved
  return *end; // want index proved
}

void received(int fd) {
  char data[16];
  ssize_t n = read(fd, data, sizeof data - 1); // want index proved
  if (n >= 0) data[n] = 0; // want index proved
  write(fd, data, 17); // want index unproved
}

void grown(void) {
  int *p = malloc(2 * sizeof *p);
  if (!p) return;
  p[1] = 7;
  int *q = realloc(p, 4 * sizeof *p);
  if (!q) return;
  assert(q[1] == 7); // want assert proved
  assert(q[2] == 0); // want assert unproved
}

static int by_value(const void *a, const void *b) {
  return *(const int *)a - *(const int *)b; // want index proved
}

void sorted(void) {
  int a[3] = {3, 1, 2}, key = 2;
  qsort(a, 3, sizeof *a, by_value); // want index proved
  assert(a[0] == 3); // want assert unproved
  int *at = bsearch(&key, a, 3, sizeof *a, by_value);
  if (at) *at = 0; // want index proved
}

int classes(char c, int any) {
  int letter = isalpha(c); // want index proved
  return letter | isalpha(any); // want index unproved
}

void wide(void) {
  wchar_t text[4];
  wmemset(text, 0, 4); // want index proved
  wcscpy(text, L"long text"); // want index unproved
}

void through_a_pointer(void) {
  static void *(*allocate)(size_t) = malloc;
  char *p = allocate(4);
  if (!p) return;
  p[3] = 0; // want index proved
  p[4] = 0; // want index unproved
}

void updated(_Atomic long *p) {
  atomic_fetch_add(p, 1); // want index proved
  atomic_fetch_add(p + 1, 1); // want index unproved
}

struct counter { int n; };
void kept_across_errno(struct counter *c) {
  c->n = 1;
  free(malloc(1));
  assert(c->n == 1); // want assert proved
  puts(strerror(errno)); // want index proved
}
