// Runs the jobs, and prints the range of each probe that they pass.
#include <stdio.h>

int Dispatch(int subject, int a, int b, int sel);
void oracle_run(int count, void (*work)(int run));

static const struct job { int subject, sel, lowest_a, highest_a, lowest_b, highest_b; } jobs[] = {
#include "jobs.h"
};

static struct { int seen, low, high; } spans[1 << 16];
static int probes;

void see(int probe, int value) {
  if (!spans[probe].seen || value < spans[probe].low) spans[probe].low = value;
  if (!spans[probe].seen || value > spans[probe].high) spans[probe].high = value;
  spans[probe].seen = 1;
  if (probe >= probes) probes = probe + 1;
}

static void work(int run) {
  const struct job *j = &jobs[run];
  for (int a = j->lowest_a; a <= j->highest_a; a++)
    for (int b = j->lowest_b; b <= j->highest_b; b++) Dispatch(j->subject, a, b, j->sel);
  for (int i = 0; i < probes; i++) {
    if (spans[i].seen) dprintf(2, "span %d %d %d\n", i, spans[i].low, spans[i].high);
    spans[i].seen = 0;
  }
}

int main(void) { oracle_run(sizeof jobs / sizeof *jobs, work); }
