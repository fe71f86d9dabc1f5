// Without the command line, the IR does not tell C++17 from C++20.
// compile: -std=c++20
int negative(signed char b) { return b << 1; } // want overflow unknown
