// One store that a load reads through an alias, one that it does not, and a call through a table.
#include <stdlib.h>
void oracle_run(int count, void (*work)(int run));

static int first(int *p) { return *p; }
static int second(int *p) { return 0; }
static int (*const table[])(int *) = {first, second};

static void work(int run) {
  int *read = malloc(sizeof *read), *unread = malloc(sizeof *unread);
  *read = 1;
  *unread = 2;
  table[run](read);
}

int main(void) { oracle_run(1, work); }
