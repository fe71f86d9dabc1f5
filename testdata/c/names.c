// Invariants speak of the variables that are in scope, as their types read them.
int choice(void);

void shadowed(void) {
  int i = 5;
  { int i = 7; while (choice()) i = 7; }
  while (choice()) // want invariant i == 5; want reaches i == 5
    i = i * 1;
}

void narrow(void) {
  unsigned char c = 200;
  signed char d = -100;
  while (c < 250) { c++; d++; } // want invariant 200 <= c && c <= 250 && c == d + 300; want reaches c == 250
}

int tested_last(void) {
  int i = 0;
  do {
    i += 1;
  } while (i < 10); // want invariant 1 <= i && i <= 10; want reaches i == 10
  return i;
}

int leaves_from_its_last_statement(void) {
  for (int i = 0; i < 4; i++) // want invariant 0 <= i && i <= 4; want reaches i == 4
    if (!choice()) return 0;
  return 1;
}
