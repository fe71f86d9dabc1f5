// Every operator new may run the handler, and still returns a new object.
// flags: --entry main
#include <cassert>
#include <new>

static int shortages;
static void handler() { shortages = 1; std::set_new_handler(nullptr); }

int main(int argc, char **) {
  std::set_new_handler(handler);
  shortages = 0;
  char *p = new (std::nothrow) char[1ul << 60];
  if (argc == 1) assert(shortages == 0); // want assert unproved
  int *q = new int[4];
  q[3] = 1; // want index proved
}
