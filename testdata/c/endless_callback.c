// A loop ends only if the functions that the library calls back do.
// flags: --checks termination
#include <stdlib.h>
void subscribe(void (*)(void)), dispatch(void);

static int stuck(const void *a, const void *b) { for (;;) {} }
static int quick(const void *a, const void *b) { return *(const char *)a - *(const char *)b; }
static void spin(void) { for (;;) {} }

void sorts(char *a) { for (int i = 0; i < 3; i++) qsort(a, 2, 1, stuck); } // want termination unproved
void sorts_quickly(char *a) { for (int i = 0; i < 3; i++) qsort(a, 2, 1, quick); } // want termination proved
void events(void) { subscribe(spin); for (int i = 0; i < 3; i++) dispatch(); } // want termination unproved

static void put(int *restrict p, int *restrict q, int first) { if (first) *p = 1; else *q = 2; }
void overlapping(void) { for (int a = 0; a != 0 || (put(&a, &a, 1), a != 0);) {} } // want termination unproved
