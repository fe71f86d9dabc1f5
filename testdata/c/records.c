// What private structs and static variables keep between calls.
#include <stdlib.h>
#include <string.h>

typedef struct {
  int *items;
  size_t used, room;
} vector;

vector *vector_new(void) { return calloc(1, sizeof(vector)); }

int vector_push(vector *v, int x) {
  if (v->used == v->room) {
    if (v->room > 1000000) return -1;
    size_t room = 2 * v->room + 4;
    int *items = realloc(v->items, room * sizeof *items);
    if (!items) return -1;
    v->items = items;
    v->room = room;
  }
  v->items[v->used++] = x; // want index proved
  return 0;
}

int vector_pop(vector *v) {
  if (v->used == 0) return 0;
  return v->items[--v->used]; // want index proved
}

struct line { char text[80]; int used; };

struct line *line_new(void) {
  struct line *l = malloc(sizeof *l);
  if (l) l->used = 0;
  return l;
}

void line_add(struct line *l, const char word[4]) {
  char copy[4] = "word";
  if (l->used > 75) return;
  memcpy(l->text + l->used, copy, 4);
  l->used += 4;
}

void line_end(struct line *l) {
  l->text[l->used] = 0; // want index proved
}

// Code that is not here gets the bytes of this one.
struct saved { int slots[4]; unsigned at; };
void load(void *, size_t);
struct saved *saved_new(void) { return calloc(1, sizeof(struct saved)); }
void saved_load(struct saved *s) { load(s, sizeof *s); }
void saved_turn(struct saved *s) { s->at = (s->at + 1) & 3; }
int saved_get(struct saved *s) { return s->slots[s->at]; } // want index unproved

// A handle that comes back as void * is written all the same.
struct dial { int marks[4]; unsigned at; };
struct dial *dial_new(void) { return calloc(1, sizeof(struct dial)); }
void dial_turn(struct dial *d) { d->at = (d->at + 1) & 3; }
void dial_set(void *d, unsigned at) { ((struct dial *)d)->at = at; }
int dial_get(struct dial *d) { return d->marks[d->at]; } // want index unproved

static int queue[16], head, tail;

void put(int x) {
  if (tail < 16) queue[tail++] = x;
}

int take(void) {
  int left = tail - head;
  if (head < tail) head++;
  return 100 / (left + 1); // want division proved
}

// pincer:invariant 0 <= at && at < 8
struct wheel { int at, spokes[8]; }; // want contract proved

struct wheel *wheel_new(void) { return calloc(1, sizeof(struct wheel)); } // want contract proved
void wheel_turn(struct wheel *w) { w->at = (w->at + 1) % 8; } // want contract proved
void wheel_spin(struct wheel *w, int by) { w->at = by; } // want contract unproved
int wheel_top(struct wheel *w) { return w->spokes[w->at]; } // want index proved

// Nothing hands this one out, so callers have its definition.
struct known { int slots[4]; unsigned at; };
int known_get(struct known *k) { return k->slots[k->at]; } // want index unproved
int known_own(void) { struct known k = {0}; k.at = 1; return known_get(&k); }

// What is known of an instance says nothing of whether a pointer to one is null.
// pincer:invariant at < 4
struct meter { unsigned at; };
static void meter_clear(struct meter *m) { if (m) m->at = 0; }
int meter_share(struct meter *m) {
  meter_clear(m);
  return 8 / (m != 0); // want division unproved
}

struct tally { int marks[2]; unsigned at; };
struct tally *tally_new(void) { return calloc(1, sizeof(struct tally)); }
int tally_get(struct tally *t) { return t->marks[t->at]; } // want index unproved
void tally_move(struct tally *t, struct tally *other) {
  if (other) other->at = 0, t = other;
  t->at++;
}

// A compound literal is memory of no known type, which the copy must see all the same.
static struct latch { int marks[4], at; } latch;
int latch_get(void) { return latch.marks[latch.at]; } // want index unproved
void latch_turn(void) { latch.at = (latch.at + 1) & 3; }
void latch_set(int at) { latch = (struct latch){.at = at}; }
