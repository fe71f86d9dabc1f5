// Prints numbers and strings with random flags, widths and precisions, into buffers that may be too short.
#define STB_SPRINTF_IMPLEMENTATION
#include <stb/stb_sprintf.h>
#include <stdio.h>

#include "samples.h"

static void work(int run) {
  // The library reads strings by words, so each has room behind it.
  static const char conversions[24] = "diuxXobfeEgGascp";
  seed(run);
  char format[64] = "a%% %", *end = format + strlen(format), conversion = conversions[run % 16];
  for (int flags = below(4); flags > 0; flags--) *end++ = "-+ #0'$_"[below(8)];
  if (below(2)) end += sprintf(end, "%u", 1 + below(below(4) ? 20 : 700));
  if (below(2)) end += sprintf(end, ".%u", below(below(4) ? 12 : 40));
  int is_long = run % 16 < 7 && below(2);
  sprintf(end, "%s%c and some more text", is_long ? "ll" : "", conversion);
  int room = below(below(2) ? 40 : 1200);
  char *text = malloc(room);
  unsigned long long bits = (below(2) ? state : ~state) >> below(64);
  double real = (double)bits / (1 + below(1000)) * (below(2) ? 1e-30 : below(2) ? 1e200 : -1);
  if (strchr("feEgGa", conversion)) stbsp_snprintf(text, room, format, real);
  else if (conversion == 's') stbsp_snprintf(text, room, format, conversions + below(16));
  else if (is_long || conversion == 'p') stbsp_snprintf(text, room, format, bits);
  else stbsp_snprintf(text, room, format, (int)bits);
  free(text);
}

int main(void) { oracle_run(2000, work); }
