// On AVR, the code in the sections .init0 to .init9 runs before main.
// flags: --entry main
#include <assert.h>
static int ready;
__attribute__((section(".init3"))) void prepare(void) { ready = 1; }

int main(void) { assert(ready == 0); } // want assert unproved
