// What only a run of the whole program shows: each call in its context, on the objects that it gets.
// flags: --entry main
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);

struct vector { const uint8_t *bytes; size_t size; };
static const uint8_t few[3] = {1, 2, 3}, many[40] = {9};
static const struct vector vectors[] = {{few, sizeof few}, {many, sizeof many}, {few, 2}};

static unsigned sum(const struct vector *v) {
  unsigned total = 0;
  for (int round = 0; round < 2; round++)
    for (size_t i = 0; i < v->size; i++) total += v->bytes[i]; // want index proved
  return total;
}

// The same, but one caller claims a byte too many.
static unsigned careless_sum(const uint8_t *bytes, size_t size) {
  unsigned total = 0;
  for (int round = 0; round < 2; round++)
    for (size_t i = 0; i < size; i++) total += bytes[i]; // want index unproved
  return total;
}

// Limbs stay small because each product is followed by a carry.
static void square(int32_t limbs[4]) {
  int64_t low = limbs[0] * 19, high = 0; // want overflow proved
  for (int i = 1; i < 4; i++) high += (int64_t)limbs[i] * limbs[i]; // want overflow proved
  int64_t carry = (high + (1 << 24)) >> 25;
  high -= carry * (1 << 25);
  for (int i = 0; i < 4; i++) limbs[i] = i ? high : low >> 10;
}

static char *cut(char *text, char separator) {
  char *at = strchr(text, separator);
  if (!at) return NULL;
  size_t length = strlen(at);
  char *rest = calloc(length, 1);
  if (!rest) return NULL;
  memcpy(rest, at + 1, length); // want index proved
  *at = 0;
  return rest;
}

struct version { char *label, *build; };
static const int codes[2] = {4, 5};

static int parse(const char *text, struct version *v) {
  char copy[32];
  strcpy(copy, text); // want index proved
  v->build = cut(copy, '+');
  v->label = cut(copy, '-');
  return codes[strcmp(copy, "1") < 0 ? 2 : 1]; // want index proved
}

// A call through a library function is not run, so nothing follows from the calls that are.
static int slots[4], next;
static void at_end(void) { slots[next] = 1; } // want index unproved

int main(void) {
  unsigned total = 0;
  for (int i = 0; i < 3; i++) total += sum(&vectors[i]);
  if (__VERIFIER_nondet_int()) total += careless_sum(many, 40) + careless_sum(few, 4);

  int32_t limbs[4] = {1, 2, 3, __VERIFIER_nondet_int() % 1000};
  while (__VERIFIER_nondet_int()) square(limbs);

  struct version v;
  total += parse("1.2-beta+77", &v);
  if (v.label) total += strlen(v.label); // want index proved

  at_end();
  atexit(at_end);
  next = 4;
  return total & 1;
}
