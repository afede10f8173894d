// What mac.asm computes, natively. Usage: mac COUNT V1... V2..., with raw Q32.32 parts.
// Build it with -DSTEPWISE for the arithmetic of the tools profile.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { VLEN = 8 };
#define ONE ((__int128)1 << 32)

typedef struct {
  int64_t re, im;
} Complex;

static Complex v1[VLEN], v2[VLEN], v3[VLEN];

static inline int64_t saturate(__int128 x) {
  return x == (int64_t)x ? (int64_t)x : x < 0 ? INT64_MIN : INT64_MAX;
}

#ifdef STEPWISE
static inline int64_t times(int64_t a, int64_t b) { return saturate((__int128)a * b / ONE); }

static inline int64_t plus(int64_t a, int64_t b) {
  int64_t sum;
  return __builtin_add_overflow(a, b, &sum) ? (a < 0 ? INT64_MIN : INT64_MAX) : sum;
}

static inline int64_t minus(int64_t a, int64_t b) {
  int64_t difference;
  return __builtin_sub_overflow(a, b, &difference) ? (a < 0 ? INT64_MIN : INT64_MAX) : difference;
}

static inline Complex multiply_add(Complex a, Complex b, Complex d) {
  return (Complex){plus(d.re, minus(times(a.re, b.re), times(a.im, b.im))),
                   plus(d.im, plus(times(a.re, b.im), times(a.im, b.re)))};
}
#else
// The sums could pass 2^127 only with operands at the very ends of the range, which are not used here.
static inline Complex multiply_add(Complex a, Complex b, Complex d) {
  __int128 re = d.re * ONE + (__int128)a.re * b.re - (__int128)a.im * b.im;
  __int128 im = d.im * ONE + (__int128)a.re * b.im + (__int128)a.im * b.re;
  return (Complex){saturate(re / ONE), saturate(im / ONE)};
}
#endif

static char **read_vector(Complex *vector, char **parts) {
  for (int lane = 0; lane < VLEN; lane++, parts += 2) {
    vector[lane] = (Complex){atoll(parts[0]), atoll(parts[1])};
  }
  return parts;
}

int main(int argc, char **argv) {
  if (argc != 2 + 4 * VLEN) return 2;
  read_vector(v2, read_vector(v1, argv + 2));
  for (long count = atol(argv[1]); count > 0; count--) {
    for (int lane = 0; lane < VLEN; lane++) v3[lane] = multiply_add(v1[lane], v2[lane], v3[lane]);
    // Keeps the products from being worked out once, outside the loop.
    __asm__ volatile("" : : "r"(v1), "r"(v2), "r"(v3) : "memory");
  }
  for (int lane = 0; lane < VLEN; lane++) {
    printf("%s%" PRId64 ", %" PRId64, lane ? ", " : "v3 = i64 [", v3[lane].re, v3[lane].im);
  }
  puts("]");
}
