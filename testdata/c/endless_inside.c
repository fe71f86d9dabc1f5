// flags: --checks termination
// A loop does not end if a run stays in its statement, even in a part that never leads back to its test.
int choice(void);

void stuck_counter(void) {
  for (int i = 0; i < 100; i++) { // want termination unproved
    int j = 0;
    while (j < 1) // want termination violated
      j = j + 0;
  }
}

void halts_on_error(void) {
  for (int i = 0; i < 100; i++) // want termination unproved
    if (choice())
      for (;;) { // want termination violated
      }
}

void waits_before_break(void) {
  for (int i = 0; i < 100; i++) // want termination unproved
    if (choice()) {
      while (choice()) { // want termination unproved
      }
      break;
    }
}

void sets_up_and_serves(void) {
  for (int i = 0; i < 100; i++) // want termination proved
    if (choice())
      break;
  for (;;) { // want termination violated
  }
}
