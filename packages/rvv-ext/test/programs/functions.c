// Functions that need no library, to call in objects and in compilers' assembly.
#include <stdint.h>

static const int16_t primes[] = {2, 3, 5, 7, 11, 13};
int counter = 40;
int *counter_address = &counter;
static char flags[5000];
_Thread_local int visits = 7;
extern int absent __attribute__((weak));

__attribute__((noinline)) int bump(int by) { return *counter_address += by; }

int choose(int which) {
  switch (which) {
  case 0: return bump(2);
  case 1: return primes[counter % 6];
  case 2: return ++visits;
  case 3: return &absent == 0;
  case 4: return "lanewise"[counter % 8];
  case 5: return ++flags[4500 + counter];
  case 6: return counter * 100000;
  default: return -1;
  }
}

int64_t widen(int32_t a, int32_t b) { return (int64_t)a * b + 0x123456789abcdef; }

int many(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j) {
  return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + 10 * j;
}

// These only move floats, so that they need no soft-float library.
double pick_double(int which, float a, double b, double c, double d, double e, double f, double g, double h,
                   double i, double j, int k, double l) {
  double all[] = {b, c, d, e, f, g, h, i, j, l};
  return all[which + k];
}

float pick_float(int which, float a, double b, float c) { return which ? c : a; }
