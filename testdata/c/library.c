// What is known of the C library, and of code that gives up.
#include <assert.h>
#include <ctype.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int digits(char c, int wild) {
  int count[10] = {0};
  if (isdigit(c)) count[c - '0']++;       // want index proved
  if ((isdigit)(c)) count[c - '0']++;     // want index proved
  if (isdigit(wild)) count[wild - '0']++; // want index unproved
  if (isalnum(c)) count[c - '0']++;       // want index unproved
  return count[0];
}

int lower(unsigned char c) {
  static char seen[256];
  return seen[tolower(c)]; // want index proved
}

char *duplicate(const char *s, char *other) {
  char *copy = malloc(strlen(s) + 1);
  if (!copy) return 0;
  size_t n = strlen(s);
  copy[n] = 0; // want index proved
  other[1] = 'x';
  n = strlen(s);
  copy[n] = 0; // want index unproved
  return copy;
}

void literal(void) {
  const char *s = "hello\0world";
  assert(strlen(s) == 5 && strlen(s + 7) == 4); // want assert proved
}

int first_set(unsigned x) {
  static const char names[33] = "";
  return names[__builtin_ffs(x)]; // want index proved
}

int level;
void complain(void);
static void require(int ok) {
  if (!ok) {
    complain();
    exit(1);
  }
}
static void retry(int ok) {
  jmp_buf again;
  if (setjmp(again) || ok) return;
  complain();
  longjmp(again, 1);
}
void giving_up(int ok, int other) {
  level = 1;
  require(ok);
  assert(level == 1); // want assert proved
  retry(other);
  assert(level == 1); // want assert unproved
}

static const int odd[3] = {1, 3, 5}, even[3] = {2, 4, 6}, some[3] = {2, 0, 6};
int tables(int k, unsigned i) {
  int q = 60 / (k ? odd : even)[i % 3]; // want division proved
  return q / (k ? odd : some)[i % 3];   // want division unproved
}

static const struct command { char key; int width, extra; } commands[] = {{'a', 1, 1}, {'b', 2, 0}, {'c', 3, 1}};
static const struct command *find(char key) {
  for (int i = 0; i < 3; i++)
    if (commands[i].key == key) return &commands[i];
  return NULL;
}
int lookup(char key) {
  const struct command *c = find(key);
  if (!c) return 0;
  int q = 60 / c->width; // want division proved
  return q / c->extra;   // want division unproved
}
