// What holds of a static variable between calls follows from the stores to it.
static int ring[8], stack[16];

static unsigned next;
void put(int x) {
  ring[next] = x; // want index proved
  next = (next + 1) % 8;
}

static struct { unsigned char head, tail; } queue;
int take(void) {
  int x = ring[queue.head]; // want index proved
  x ^= ring[queue.tail];    // want index unproved
  queue.head = (queue.head + 1) & 7;
  queue.tail = (queue.tail + 1) & 15;
  return x;
}

static int top;
void push(int x) { if (top < 16) stack[top++] = x; } // want index proved
int pop(void) { return top ? stack[--top] : 0; }     // want index proved
int peek(void) { return stack[top]; }                // want index unproved

static int slot;
void advance(void) {
  ring[slot] = 0; // want index proved
  slot = slot == 7 ? 0 : slot + 1;
}

static int depth;
void enter(void) { if (depth < 16) stack[depth++] = 0; } // want index unproved
void leave(void) { depth--; }
