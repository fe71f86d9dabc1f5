// The loader calls what a section lists, also if the list is constant.
// flags: --entry main
#include <assert.h>
static int ready;
static void prepare(void) { ready = 1; }
__attribute__((section(".init_array"), used)) static void (*const list[])(void) = {prepare};

int main(void) { assert(ready == 0); } // want assert unproved
