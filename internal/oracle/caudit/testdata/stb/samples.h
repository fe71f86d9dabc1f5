// What the drivers of stb's libraries share. Each run makes its input from its number.
#include <stdlib.h>
#include <string.h>

void oracle_run(int count, void (*work)(int run));

static unsigned long long state;

static void seed(int run) { state = 2 * run + 1u; }

static unsigned below(unsigned limit) {
  state = state * 6364136223846793005ull + 1442695040888963407ull;
  return (state >> 33) % limit;
}

// Noise, runs of one value and slopes, so that compressors take all their paths.
static unsigned char *pixels(int count) {
  unsigned char *p = malloc(count);
  unsigned style = below(3), value = 0;
  for (int i = 0; i < count; i++) {
    if (style == 0 || below(24) == 0) value = below(256);
    p[i] = style == 2 ? value += 3 : value;
  }
  return p;
}

// Changes a few bytes, most often near the start, and may cut off the end. Returns the new size.
static int corrupt(unsigned char *data, int size) {
  for (int n = 1 + below(3); n > 0; n--) data[below(below(2) && size > 64 ? 64 : size)] = below(2) ? below(256) : below(9);
  return below(8) ? size : below(size);
}
