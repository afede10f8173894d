// A tour of libc and libm, whose output and status are compared with QEMU's.
#include <errno.h>
#include <fenv.h>
#include <math.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t next_random(void) {
  static _Thread_local uint64_t seed = 88172645463325252;
  seed ^= seed << 13;
  seed ^= seed >> 7;
  return seed ^= seed << 17;
}

static int compare(const void *left, const void *right) { return strcmp(*(char **)left, *(char **)right); }

static void strings(void) {
  enum { COUNT = 300 };
  char *words[COUNT];
  for (int i = 0; i < COUNT; i++) {
    words[i] = malloc(48);
    snprintf(words[i], 48, "%lx/%ld", next_random() >> i % 60, (int64_t)next_random() % (i + 1));
  }
  qsort(words, COUNT, sizeof *words, compare);
  for (int i = 0; i < COUNT; i += 50) printf("%s %zu %lu\n", words[i], strlen(words[i]), strtoul(words[i], 0, 16));
  strtol("99999999999999999999", 0, 10);
  puts(strerror(errno));
}

static void integers(void) {
  unsigned __int128 wide = 1;
  atomic_int counter = 0;
  uint64_t bits = 0;
  for (int i = 0; i < 1000; i++) {
    uint64_t value = next_random() | 1;
    wide = wide * value + wide / value;
    bits += __builtin_popcountll(value) + __builtin_clzll(value >> i % 64 | 1) + __builtin_bswap64(value);
    int seen = atomic_fetch_add(&counter, (int)value % 100);
    atomic_compare_exchange_strong(&counter, &seen, i);
  }
  printf("%lx %lx %lx %d\n", (uint64_t)(wide >> 64), (uint64_t)wide, bits, counter);
}

static void mathematics(void) {
  static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
  for (int mode = 0; mode < 4; mode++) {
    fesetround(modes[mode]);
    feclearexcept(FE_ALL_EXCEPT);
    double sum = 0;
    float single = 0;
    for (int i = 1; i < (mode ? 20 : 400); i++) {
      double x = (next_random() >> 40) / 65536.0;
      sum += sin(x) * log(x) + pow(x, 0.3) - atan2(x, i) + fmod(x, 0.7) + lround(x) + fma(x, x, -i) / exp(x / 9);
      single += sqrtf(x) * tanhf(x / 100) + floorf(x) - fminf(x, i);
    }
    printf("%a %a %.17g flags %x\n", sum, single, sum, fetestexcept(FE_ALL_EXCEPT));
  }
  fesetround(FE_TONEAREST);
  volatile double huge = 1e308, tiny = 5e-324;
  printf("%g %g %g %Lf\n", huge * 10, tiny / 2, sqrt(-huge), (long double)huge / 3e300L);
}

static jmp_buf escape;

int main(int argc, char **argv) {
  for (int i = 1; i < argc; i++) puts(argv[i]);
  strings();
  integers();
  mathematics();
  if (!setjmp(escape)) longjmp(escape, 1);
  fputs("done\n", stderr);
  return next_random() % 100;
}
