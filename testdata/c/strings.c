// Where a string in an object of known size ends.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
void change(char *);

int line(void) {
  char text[80];
  if (!fgets(text, sizeof text, stdin)) return 0;
  puts(text);
  text[strcspn(text, "\n")] = 0; // want index proved
  size_t n = strlen(text);
  for (size_t i = 0; i < n; i++) text[i] = toupper(text[i]); // want index proved
  return text[n + 1];                                        // want index unproved
}

int scan(void) {
  char text[80];
  int i = 0;
  if (!fgets(text, sizeof text, stdin)) return 0;
  while (text[i]) i++; // want index proved
  return i;
}

int at_end_of_file(void) {
  char text[80];
  fgets(text, sizeof text, stdin);
  return text[strlen(text)]; // want index unproved
}

int too_much(void) {
  char text[80];
  return fgets(text, 81, stdin) ? text[strlen(text)] : 0; // want index unproved
}

int copied(const char *s) {
  char text[32];
  strncpy(text, s, sizeof text);
  if (*s == 'a') return text[strlen(text)]; // want index unproved
  text[31] = 0;
  return text[strlen(text)]; // want index proved
}

int overwritten(unsigned i, const char *s) {
  char text[32] = {0};
  if (i < 31) text[i] = 'x';
  memcpy(text, s, 31);
  int c = text[strlen(text)]; // want index proved
  text[i % 32] = 'x';
  return c + text[strlen(text)]; // want index unproved
}

int handed_on(void) {
  char text[] = "a string that is longer than sixteen bytes";
  int c = text[strlen(text)]; // want index proved
  change(text);
  return c + text[strlen(text)]; // want index unproved
}

int past_it(int fd) {
  char text[32];
  if (read(fd, text, 32) < 32) return 0;
  text[3] = 0;
  return text[4 + strlen(text + 4)]; // want index unproved
}
