// A parser for lists of settings, such as "width=80, depth=3". The text need not end in a zero byte.
#include <stddef.h>

#define NAME_SIZE 16

struct setting {
  char name[NAME_SIZE];
  int value;
};

// pincer:requires at <= size && size <= length(text)
// pincer:ensures at <= result && result <= size
size_t skip_spaces(const char *text, size_t size, size_t at) {
  while (at < size && text[at] == ' ') at++;
  return at;
}

// Copies a name, cut to fit, and returns where it ends.
// pincer:requires at <= size && size <= length(text)
// pincer:requires 0 < room && room <= length(name)
size_t read_name(const char *text, size_t size, size_t at, char *name, size_t room) {
  size_t used = 0;
  for (; at < size && 'a' <= text[at] && text[at] <= 'z'; at++)
    if (used < room - 1) name[used++] = text[at];
  name[used] = 0;
  return at;
}

// pincer:requires '0' <= c && c <= '9' && 0 <= value && value < 100000000
int append_digit(int value, char c) { return 10 * value + (c - '0'); }

// Returns the number of settings, or -1 if the text is malformed or has too many.
// pincer:requires size <= length(text) && 0 <= room && room <= length(found)
// pincer:ensures -1 <= result && result <= room
int parse_settings(const char *text, size_t size, struct setting *found, int room) {
  size_t at = 0;
  int count = 0;
  while ((at = skip_spaces(text, size, at)) < size) {
    if (count >= room) return -1;
    at = read_name(text, size, at, found[count].name, NAME_SIZE);
    if (at >= size || text[at++] != '=') return -1;
    int value = 0;
    for (; at < size && text[at] != ','; at++) {
      char c = text[at];
      if (c < '0' || c > '9' || value >= 100000000) return -1;
      value = append_digit(value, c);
    }
    found[count++].value = value;
    if (at < size) at++;
  }
  return count;
}
