// Faults that take data, and functions that only look as if they had one.
#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int octal(const char *text, size_t size) {
  if (size == 0 || text[0] != '0') return 0;
  return text[1] == 'o'; // fails input
}

int unescape(const char *s) {
  int n = 0;
  for (; *s; s++, n++) // fails input
    if (*s == '\\') s++;
  return n;
}

int option(const char *s) {
  static const char sizes[10] = {1};
  if (strncmp(s, "level=", 6) != 0 || !isdigit(s[6])) return 0;
  int level = atoi(s + 6);
  return level <= 10 ? sizes[level] : 0; // fails input
}

unsigned average(const unsigned char *packet, int size) {
  if (size < 6 || memcmp(packet, "AVG1", 4) != 0) return 0;
  return 1000u / (packet[4] << 8 | packet[5]); // fails input
}

void word(void) {
  char letters[8];
  int n = 0;
  for (int c; (c = getchar()) != EOF && c != ' ';) letters[n++] = c; // fails input
}

void line(FILE *f) {
  char text[16];
  fgets(text, 32, f); // fails always
}

int load(const char *path) {
  unsigned char header[4], body[16];
  FILE *f = fopen(path, "rb");
  if (!f || fread(header, 1, 4, f) != 4 || header[0] != 'P' || fseek(f, header[1] & 3, SEEK_CUR)) return -1;
  int n = fread(body, 1, 2, f);
  fclose(f);
  return n == 2 ? body[body[0] & 16] : 0; // fails input
}

struct stack { int top, items[2]; };
struct stack *stack_new(void) { return calloc(1, sizeof(struct stack)); }
void stack_push(struct stack *s) {
  if (s->top <= 2) s->items[s->top++] = 1; // fails input
}

struct node { const struct node *next; short weight; };
int second(const struct node *n) {
  return n->next ? 100 / (n->next->weight - 7) : 0; // fails caller
}

int sensor(void);
int scaled(void) {
  return 1 << (sensor() & 32); // fails input
}

void counts(unsigned n) {
  unsigned thirds = 0;
  for (unsigned i = 0; i < n; i++) thirds += 3;
  assert(thirds != 30000000); // fails caller
}

// None of these has a fault: the number is no length, or the pointer is no string.
int nth(const char *s, int i) { return i < 0 ? 0 : s[i]; }
int has(const char *s, int c) {
  while (*s && *s != c) s++;
  return *s != 0;
}
int keyed(const char *text, size_t size, const char *key, size_t key_size) {
  return size == 12 && key_size != 5 ? key[6] : 0;
}
int triple(const char *key) { return key[0] + key[1] + key[2]; }
void sign(char *out, int negative) {
  if (negative > 1) out[0] = '-', out[1] = 0;
}
int by_address(void) {
  char a[1], b[1], table[1] = {0};
  return table[(size_t)a < (size_t)b];
}
int uninitialized(void) {
  char table[2] = {0};
  int *p = malloc(sizeof *p);
  return p ? table[*p ? 2 : 3] : 0;
}

int main(int argc, char **argv) {
  char name[4];
  if (argc > 1) strcpy(name, argv[1]); // fails input
}

__attribute__((no_sanitize_address)) int shielded(const char *text) {
  char kinds[4] = {0};
  return *(kinds + (text[0] == 'x' ? 4 : 0)); // fails input
}
