// C++20 defines every left shift by less than the width.
// compile: -std=c++20 -grecord-command-line
int negative(signed char b) { return b << 1; } // want overflow absent
