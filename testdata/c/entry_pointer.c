// The entry's caller may pass it the address of a global that the caller can name.
// flags: --entry start
#include <assert.h>
int visible;
static int hidden;

void start(int *p) {
  *p = 1;
  assert(hidden == 0);  // want assert proved
  assert(visible == 0); // want assert unproved
}
