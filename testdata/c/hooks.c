// An embedded C library prints through a function of the program.
// flags: --entry main
#include <assert.h>
#include <stdio.h>
static int sent;
int _write(int file, const char *text, int length) {
  sent = 1;
  return 100 / length; // want division unproved
}

int main(void) {
  puts("hello");
  assert(sent == 0); // want assert unproved
}
