// What callers pass is bounded in the directions that the callee's checks depend on.
#include <assert.h>

extern int more(void);
#define NOT_INLINED while (more()) while (more())

static void words(int count, int used, int room) {
  NOT_INLINED;
  for (int i = 0; i < count; i++) assert(used + 4 * i + 4 <= room); // want assert proved
}

static void after_header(int count, int room) {
  NOT_INLINED;
  words(count - 1, 4, room);
}

void callers(short n, unsigned char skip) {
  words(n, skip, 4 * n + skip);
  after_header(n, 4 * n);
}

static void too_many(int count, int room) {
  NOT_INLINED;
  for (int i = 0; i < count; i++) assert(4 * i + 4 <= room); // want assert violated
}

void short_of_room(short n) { too_many(n, 4 * n - 1); }
