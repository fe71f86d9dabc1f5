// The system passes main argc strings and a null pointer.
// flags: --entry main
#include <assert.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
  char name[16];
  assert(argv[argc] == 0); // want index proved; want assert proved
  for (int i = 0; i < argc; i++)
    if (!argv[i]) return 1; // want index proved
  if (argc < 3) return 1 / argc + !argv[2]; // want division unproved; want index unproved
  if (strlen(argv[1]) < sizeof name) strcpy(name, argv[1]); // want index proved
  if (argc == 3) strcpy(name, argv[2]); // want index unproved
  if (argc == 4) return argv[5] != 0; // want index unproved
  return 100 / atoi(argv[2]); // want division unproved
}
