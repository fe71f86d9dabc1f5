// A common symbol wins over a weak definition, and an alias keeps the definition that lost.
// flags: --entry main {here}/other/common_wins_other.c
#include <assert.h>

__attribute__((common)) int level;
extern int old_level;

int main(int argc, char **argv) {
  if (argc == 1) assert(level == 0); // want assert proved
  level = 1;
  assert(old_level == 1); // want assert unproved
}
