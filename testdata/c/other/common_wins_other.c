// The file that is linked before common_wins.c.
__attribute__((weak)) int level = 7;
extern int old_level __attribute__((alias("level")));
