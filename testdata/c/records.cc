// Private members keep an invariant if the input has all code that may name them.
class Stack {
  int items[8];
  unsigned top;

public:
  Stack();
  void push(int x);
  int pop();
};

// The input lacks this one's inline method.
class Partial {
  int items[8];
  unsigned top;

public:
  Partial();
  void skip() { top += 100; }
  void turn();
  int peek();
};

class Friendly {
  int items[8];
  unsigned top;
  friend void spoil(Friendly &);

public:
  Friendly();
  void turn();
  int peek();
};

// pincer:invariant at < 8
struct Open { // want contract unknown
  int items[8];
  unsigned at;
  int peek();
};

Stack::Stack() : top(0) {}
void Stack::push(int x) { if (top < 8) items[top++] = x; }
int Stack::pop() { return top ? items[--top] : 0; } // want index proved

Partial::Partial() : top(0) {}
void Partial::turn() { top = (top + 1) % 8; }
int Partial::peek() { return items[top]; } // want index unproved

Friendly::Friendly() : top(0) {}
void Friendly::turn() { top = (top + 1) % 8; }
int Friendly::peek() { return items[top]; } // want index unproved

int Open::peek() { return items[at]; } // want index proved

// An exception leaves this one with a bad index.
void log();

class Throwing {
  int items[8];
  unsigned top = 0;

public:
  Throwing();
  void turn();
  int peek();
};

Throwing::Throwing() {}
void Throwing::turn() { top++; if (top == 8) { log(); top = 0; } }
int Throwing::peek() { return items[top]; } // want index unproved

// pincer:invariant at < 4
template <class T> class Wheel { // want contract proved
  T spokes[4];
  unsigned at;

public:
  Wheel() : at(0) {} // want contract proved
  void turn() { at++; } // want contract unproved
};

void spin() {
  Wheel<char> wheel;
  wheel.turn();
}

// Operator new may throw between the two stores.
static int levels[4], level;
static char *scratch;

void deepen() {
  level = 9;
  scratch = new char[16];
  level = 1;
}

int current() { return levels[level]; } // want index unproved
