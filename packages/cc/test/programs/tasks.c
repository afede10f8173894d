#include <stdlib.h>

int yield(int value);
void run_both(void (*task)(int), int stack_bytes);
int call_back(int (*f)(int), int value);

typedef int lanes __attribute__((vector_size(16)));
#define APART __attribute__((noinline))

APART static int relay(int x) { return yield(x); }
int (*volatile to_import)(int) = yield;
int (*volatile to_relay)(int) = relay;

/* Values of every type stay live across calls of every kind. */
void all_types(int n) {
  long long wide = n; float single = n; double twice = n; lanes vector = {n, 1, 2, 3};
  for (int i = 0; i < 3; i++) {
    wide = wide * 0x10001 + yield(i);
    single = single * 0.5f + relay(i);
    twice = twice / 4 + to_import(i);
    vector = vector * 3 + to_relay(i);
  }
  yield(wide >> 32); yield(single * 8); yield(twice * 64); yield(vector[0]); yield(vector[3]);
}

/* Each level keeps an array on the C stack. */
int walk(int depth, int seed) {
  volatile int mine[depth + 1];
  mine[depth] = seed;
  if (depth == 0) return yield(seed);
  int left = walk(depth - 1, 2 * seed), right = walk(depth - 1, 2 * seed + 1);
  return yield(left + right + mine[depth]);
}

static int compare(const void *a, const void *b) { yield(0); return *(int *)a - *(int *)b; }
void sort(int *values, int n) { qsort(values, n, sizeof(int), compare); }

static void hart(int id) { for (int i = 0; i < 2 + id; i++) yield(10 * id + i); }
static void greedy(int id) { walk(1000, id); }
void harts(void) { yield(-1); run_both(hart, 4096); yield(-2); }
void small_stack(void) { run_both(greedy, 4096); }
void across_import(void) { call_back(relay, 5); yield(6); }
void fails(int *p) { yield(1); *p = 1; }
void endless(int id) { for (;;) yield(id); }
void endless_harts(void) { run_both(endless, 4096); }
