// A cooperative scheduler passes a token round five tasks. Its state is two dozen flags and two numbers.
// flags: --entry main --checks assert
#include <assert.h>

extern int __VERIFIER_nondet_int(void);
enum { READY, RUNNING, WAITING };
#define TASKS(each) each(0) each(1) each(2) each(3) each(4)

#define DECLARE(i) int started##i, state##i, event##i;
TASKS(DECLARE)
int token, sent;

static void wake(void) {
#define WAKE(i) if (started##i && event##i) state##i = READY;
  TASKS(WAKE)
}

static void task0(void) {
  if (started0) assert(token == sent + 4); // want assert proved
  sent = token = (short)__VERIFIER_nondet_int();
  event1 = 1, wake(), event1 = 0;
}

#define RELAY(i, next)                                                 \
  static void task##i(void) {                                          \
    if (started##i) token++, event##next = 1, wake(), event##next = 0; \
  }
RELAY(1, 2) RELAY(2, 3) RELAY(3, 4) RELAY(4, 0)

int main(void) {
#define IS_READY(i) state##i == READY ||
  while (TASKS(IS_READY) 0) {
#define RUN(i) if (state##i == READY && __VERIFIER_nondet_int()) state##i = RUNNING, task##i(), started##i = 1, state##i = WAITING;
    TASKS(RUN)
  }
  return 0;
}
