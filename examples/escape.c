#include <assert.h>

// Writes each byte of text as itself or as \xNN, and returns the length.
int escape(const unsigned char *text, int n) {
  static const char digits[] = "0123456789abcdef";
  static char out[1024];
  if (n < 0 || n > 256) return -1;
  int used = 0;
  for (int i = 0; i < n; i++) {
    if (text[i] >= ' ') {
      out[used++] = text[i];
    } else {
      out[used++] = '\\';
      out[used++] = 'x';
      out[used++] = digits[text[i] >> 4];
      out[used++] = digits[text[i] & 15];
    }
  }
  assert(n <= used);
  return used;
}

int percent(int part, int whole) {
  if (part < 0 || part > whole || whole > 1000000) return -1;
  return 100 * part / whole;
}
