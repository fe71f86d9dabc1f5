// A constructor runs before the entry.
// flags: --entry main
#include <assert.h>
static int ready, idle;
__attribute__((constructor)) static void prepare(void) { ready = 1; }

int main(void) {
  assert(idle == 0);  // want assert proved
  assert(ready == 0); // want assert unproved
  idle = 1;
}
