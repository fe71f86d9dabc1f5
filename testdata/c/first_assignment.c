// An assignment that starts the body of a loop has not happened at its head.
void work(void);

int previous(unsigned char n) {
  int s = 0, next = 0;
  for (;;) { // want reaches s == 0 && next == 1
    s = next;
    next = s + 1;
    if (next > n) return s;
    work();
  }
}
