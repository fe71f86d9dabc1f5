// Remembers the last store to each byte, and tells of each new pair of a store and a load.
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#pragma clang attribute push(__attribute__((no_sanitize("address"))), apply_to = function)

enum { PAGE = 4096, PAGES = 1 << 18, PAIRS = 1 << 20 };

extern void *const flows_functions[];

static struct { uintptr_t number; int *stores; } pages[PAGES];
static uint64_t told[PAIRS];

// Without create, a byte that no store has written may have no place.
static int *last_store(const char *byte, int create) {
  uintptr_t number = (uintptr_t)byte / PAGE;
  size_t i = number * 2654435761u % PAGES;
  while (pages[i].stores && pages[i].number != number) i = (i + 1) % PAGES;
  if (!pages[i].stores && create) pages[i].number = number, pages[i].stores = calloc(PAGE, sizeof(int));
  return pages[i].stores ? pages[i].stores + (uintptr_t)byte % PAGE : NULL;
}

// A pair that collides with another is told again, which does no harm.
static void tell(const char *kind, int first, int second) {
  uint64_t pair = (uint64_t)first << 32 | second, *slot = &told[pair * 0x9e3779b97f4a7c15 >> 44];
  if (*slot != pair) dprintf(2, "\noracle: %s %d %d\n", kind, first, second);
  *slot = pair;
}

void flows_store(const char *at, size_t size, int place) {
  for (size_t i = 0; i < size; i++) {
    int *last = last_store(at + i, place != 0);
    if (last) *last = place;
  }
}

void flows_load(const char *at, size_t size, int place) {
  for (size_t i = 0; i < size; i++) {
    int *last = last_store(at + i, 0);
    if (last && *last) tell("flow", *last, place);
  }
}

void flows_call(const void *callee, size_t unused, int place) {
  for (int i = 0; flows_functions[i]; i++)
    if (flows_functions[i] == callee) tell("call", place, i);
}

void flows_free(void *block) {
  flows_store(block, malloc_usable_size(block), 0);
  free(block);
}

void *flows_realloc(void *block, size_t size) {
  flows_store(block, malloc_usable_size(block), 0);
  return realloc(block, size);
}

#pragma clang attribute pop
