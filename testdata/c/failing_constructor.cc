// A run may fail before any call from outside.
static int rows[2][2];
static int first(int *const *table) { return table[1][2]; } // want index violated
static int *const pointers[2] = {rows[0], rows[1]};
static const int start = first(pointers);
int use(int n) { return 100 / (n | start); }
