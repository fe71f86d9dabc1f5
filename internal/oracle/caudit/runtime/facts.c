// The run-time library of instrumented C programs. Package claim explains the code, and what is printed.
#include <stdint.h>
#include <stdio.h>

#include "table.h"

typedef _BitInt(512) wide;
enum state { UNSEEN, HELD, BROKEN };

const __int128 audit_unknown = (__int128)1 << 100;
static unsigned visits[SITES];
static unsigned char states[IDS];

void *__asan_region_is_poisoned(const volatile void *start, size_t size);

int audit_readable(const volatile void *p, size_t size) {
  return (uintptr_t)p > 0xffff && (uintptr_t)p >> 47 == 0 && !__asan_region_is_poisoned(p, size);
}

// Says whether to evaluate a site this time: always at first, and then at intervals.
int audit_due(int site) {
  enum { ALWAYS = 10000, INTERVAL = 61 };
  return ++visits[site] <= ALWAYS || visits[site] % INTERVAL == 0;
}

void audit_held(int id) {
  if (states[id] != UNSEEN) return;
  states[id] = HELD;
  dprintf(2, "audit: held %d;\n", id);
}

static void broke(int id, int count, const __int128 *values) {
  if (states[id] == BROKEN) return;
  states[id] = BROKEN;
  dprintf(2, "audit: broke %d", id);
  for (const __int128 *v = values; v < values + count; v++) {
    if (*v == audit_unknown) dprintf(2, " ?");
    else dprintf(2, " %s%llu", *v < 0 ? "-" : "", (unsigned long long)(*v < 0 ? -*v : *v));
  }
  dprintf(2, ";\n");
}

struct reader {
  const long long *at;
  const __int128 *values;
  int missed; // it needed a value that is not known
};

static int relation(struct reader *r) {
  long long is_equation = *r->at++, modulus = *r->at++;
  wide sum = 0;
  for (long long terms = *r->at++; terms > 0; terms--) {
    wide term = *r->at++;
    for (long long factors = *r->at++; factors > 0; factors--) {
      long long i = *r->at++;
      __int128 factor = i < 0 ? 1ll << 62 : r->values[i];
      if (factor >> 64 != 0 && factor >> 64 != -1) r->missed = 1;
      else term *= factor;
    }
    sum += term;
  }
  return modulus ? sum % modulus == 0 : is_equation ? sum == 0 : sum <= 0;
}

int audit_at(int site, int count, const __int128 *values) {
  struct reader r = {code + starts[site], values};
  for (long long claims = *r.at++; claims > 0; claims--) {
    int id = *r.at++, holds = 0;
    r.missed = 0;
    for (long long cases = *r.at++; cases > 0; cases--) {
      int all = 1;
      for (long long relations = *r.at++; relations > 0; relations--) all &= relation(&r);
      holds |= all;
    }
    if (r.missed) continue;
    if (holds) audit_held(id);
    else broke(id, count, values);
  }
  return 0;
}
