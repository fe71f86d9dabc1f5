/* C89 defines a left shift by the bits. */
/* compile: -std=c89
 */
int negative(signed char b) { return b << 1; } /* want overflow absent; */
