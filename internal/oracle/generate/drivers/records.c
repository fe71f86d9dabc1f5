// Does to the subjects all that code may which cannot see their structs. It prints the lines that fail, and the states that it sees.
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct subject {
  void *(*make)(void);
  int (*peek)(void *);
  void *(*act[2])(void *, void *, int);
};

#define SUBJECT(name) void *make_##name(void), *a_##name(void *, void *, int), *b_##name(void *, void *, int); int peek_##name(void *);
#include "subjects.h"
#undef SUBJECT
#define SUBJECT(name) {make_##name, peek_##name, {a_##name, b_##name}},
static const struct subject subjects[] = {
#include "subjects.h"
};

static const struct subject *current;
static void *pool[6];
static int count, depth;
static jmp_buf *way_out;

static void say(const char *line) {
  static unsigned long said[1 << 16];
  unsigned long hash = 5381;
  for (const char *c = line; *c; c++) hash = hash * 33 + *c;
  if (said[hash % 65521] != hash) puts(line);
  said[hash % 65521] = hash;
}

void see(const char *name, int r, int w, int k, int size) {
  char line[100];
  snprintf(line, sizeof line, "state %s r=%d w=%d k=%d size=%d", name, r, w, k, size);
  say(line);
}

// A failed assertion ends the run, so nothing more is asked of its objects.
static jmp_buf next_run;

void __assert_fail(const char *text, const char *file, unsigned number, const char *function) {
  char line[30];
  snprintf(line, sizeof line, "fails %u", number);
  say(line);
  longjmp(next_run, 1);
}

void leave(void) { longjmp(*way_out, 1); }
void spoil(int *p) { *p = -5; }
void wipe(void *p, size_t size) { memset(p, 0, size); }
void *obtain(size_t size) { return calloc(1, size); }

static void look(void) {
  for (int i = 0; i < count; i++) current->peek(pool[i]);
}

void call(void) {
  look();
  if (depth > 1 || count == 0) return;
  jmp_buf here, *outer = way_out;
  way_out = &here, depth++;
  if (!setjmp(here)) {
    void *t = pool[rand() % count], *others[] = {0, t, pool[rand() % count]};
    void *made = current->act[rand() % 2](t, others[rand() % 3], rand() % 4);
    if (made && count < 6) pool[count++] = made;
  }
  way_out = outer, depth--;
  look();
}

int main(void) {
  for (current = subjects; current < subjects + sizeof subjects / sizeof *subjects; current++) {
    for (volatile int run = 0; run < 60; run++) {
      count = depth = 0;
      if (setjmp(next_run)) continue;
      for (int i = 0; i < 2; i++) {
        void *made = current->make();
        if (count < 6) pool[count++] = made;
      }
      for (int i = 0; i < 6; i++) call();
    }
  }
}
