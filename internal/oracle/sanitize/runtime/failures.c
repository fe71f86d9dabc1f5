// Ends a run at its first failure, and says on standard error what failed and where.
#define _GNU_SOURCE
#include <execinfo.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_FRAMES = 12, MOST_SECONDS = 20 };

static jmp_buf after_assertion;

// The frames are return addresses. The line is for code that has lost its position.
static void tell_frames(const char *kind, unsigned line, void **frames, int count) {
  char text[MOST_FRAMES * 20] = "";
  for (int i = 0; i < count; i++) sprintf(text + strlen(text), " %p", (char *)frames[i] - 1);
  dprintf(2, "\noracle: failure %s %u%s\n", kind, line, text);
}

static void tell(const char *kind, unsigned line) {
  void *frames[MOST_FRAMES];
  tell_frames(kind, line, frames, backtrace(frames, MOST_FRAMES));
}

static _Noreturn void fail(const char *kind, unsigned line) {
  tell(kind, line);
  _exit(0);
}

void __assert_fail(const char *text, const char *file, unsigned line, const char *function) {
  tell("assert", line);
  longjmp(after_assertion, 1);
}

const char *__asan_default_options(void) {
  return "detect_leaks=0:symbolize=0:malloc_context_size=0:redzone=64:detect_stack_use_after_return=0:"
         "allocator_may_return_null=1:max_allocation_size_mb=64";
}

__attribute__((weak)) const char *__asan_get_report_description(void);

void __asan_on_error(void) {
  const char *what = __asan_get_report_description();
  fail(strstr(what, "-buffer-") || !strcmp(what, "unknown-crash") ? "index" : "other", 0);
}

void __ubsan_get_current_report_data(const char **, const char **, const char **, unsigned *, unsigned *, char **);

void __ubsan_on_report(void) {
  static const char *const kinds[][2] = {
      {"signed-integer-overflow", "overflow"},
      {"invalid-shift-base", "overflow"},
      {"invalid-shift-exponent", "shift"},
      {"integer-divide-by-zero", "division"},
  };
  const char *what, *message, *file;
  unsigned line, column;
  char *address;
  __ubsan_get_current_report_data(&what, &message, &file, &line, &column, &address);
  // The code that tests a subscript has the position of the access.
  if (!strcmp(what, "out-of-bounds-index")) {
    dprintf(2, "\noracle: failure subscript %u:%u\n", line, column);
    _exit(0);
  }
  for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
    if (!strcmp(what, kinds[i][0])) fail(kinds[i][1], line);
  fail("other", line);
}

static void on_signal(int number, siginfo_t *info, void *context) {
  void *after = (char *)info->si_addr + 1;
  if (number != SIGFPE) fail("other", 0);
  tell_frames("division", 0, &after, 1);
  _exit(0);
}

static _Noreturn void run_from(volatile int *next, int count, void (*work)(int run)) {
  struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO};
  const int signals[] = {SIGFPE, SIGILL, SIGTRAP, SIGSEGV, SIGBUS, SIGABRT, SIGPROF};
  for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) sigaction(signals[i], &action, NULL);
  setjmp(after_assertion);
  while (*next < count) {
    int run = (*next)++;
    dprintf(2, "\noracle: run %d\n", run);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = MOST_SECONDS}, NULL);
    work(run);
  }
  _exit(0);
}

// Calls work for each run below count. A sanitizer cannot go on after its report, so a new process does.
void oracle_run(int count, void (*work)(int run)) {
  void *frame;
  backtrace(&frame, 1); // loads the unwinder once for all processes
  volatile int *next = mmap(NULL, sizeof *next, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (next == MAP_FAILED) _exit(1);
  while (*next < count) {
    pid_t child = fork();
    if (child == 0) run_from(next, count, work);
    int status;
    if (child < 0 || waitpid(child, &status, 0) < 0) _exit(1);
    if (status != 0) dprintf(2, "\noracle: failure other 0\n");
  }
}
