// Splits C source into tokens, whole and corrupted, and keeps them in arrays and hash tables.
#define STB_C_LEXER_IMPLEMENTATION
#define STB_DS_IMPLEMENTATION
#include <stb/stb_c_lexer.h>
#include <stb/stb_ds.h>

#include "samples.h"

static void work(int run) {
  char text[] = "#define N 1\nint f(int a[]) { /* sum */ return a[0x1f] << 2 >= 017 ? 'x' + '\\n' : 1.5e3f; } // end\n"
                "char *s = \"one\\ttwo\"; s += a->b && c || --d != e % 12u; x >>= y ^ z | long_name_of_something;\n";
  seed(run);
  int size = run % 2 ? corrupt((unsigned char *)text, sizeof text - 1) : sizeof text - 1;
  char store[32];
  struct { char *key; int value; } *names = 0;
  struct { long key; int value; } *tokens = 0;
  int *lines = 0;
  if (below(2)) sh_new_arena(names);
  else sh_new_strdup(names);
  stb_lexer lexer;
  stb_c_lexer_init(&lexer, text, text + size, store, sizeof store);
  while (stb_c_lexer_get_token(&lexer) && lexer.token != CLEX_parse_error) {
    stb_lex_location where;
    stb_c_lexer_get_location(&lexer, lexer.where_firstchar, &where);
    arrput(lines, where.line_number);
    hmput(tokens, lexer.token, where.line_offset);
    if (lexer.token == CLEX_id) shput(names, lexer.string, 1);
    if (below(3) == 0) hmdel(tokens, (long)below(300));
  }
  shdel(names, "a");
  arrfree(lines), hmfree(tokens), shfree(names);
}

int main(void) { oracle_run(200, work); }
