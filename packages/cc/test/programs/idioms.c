// Loops that clang turns into special SIMD instructions. Each prints a hash of its results on edge values.

#include <stdint.h>
#include <stdio.h>

typedef int8_t s8;
typedef uint8_t u8;
typedef int16_t s16;
typedef uint16_t u16;
typedef int32_t s32;
typedef uint32_t u32;
typedef int64_t s64;
typedef uint64_t u64;

static const u32 edges[] = {
    0,          1,          2,          0x7f,       0x80,       0x81,       0xff,       0x100,
    0x4000,     0x7fff,     0x8000,     0x8001,     0xffff,     0x10000,    0x40000000, 0x7fffffff,
    0x80000000, 0x80000001, 0xffff7fff, 0xffff8000, 0xffffff7f, 0xffffff80, 0xfffffffe, 0xffffffff,
};
enum { EDGES = sizeof edges / sizeof *edges, PAIRS = EDGES * EDGES };

// Every pair of edges, in each type. Loops over neighbouring lanes read twice as far.
#define TYPES(X) X(s8) X(u8) X(s16) X(u16) X(s32) X(u32) X(float)
#define DECLARE(T) T first_##T[2 * PAIRS], second_##T[2 * PAIRS];
#define FILL(T) first_##T[i] = (s32)edges[i % EDGES], second_##T[i] = (s32)edges[i / EDGES % EDGES];
TYPES(DECLARE)

#define MIN(x, y) ((x) < (y) ? (x) : (y))
#define MAX(x, y) ((x) > (y) ? (x) : (y))
#define CLAMP(x, low, high) MIN(MAX(x, low), high)
#define DISTANCE(x, y) ((x) > (y) ? (x) - (y) : (y) - (x))

// MAP stores the expression for each pair, and FOLD carries it in `r`.
#define IDIOMS(MAP, FOLD)                                                              \
  MAP(add_sat_s8, s8, s8, CLAMP(a + b, -128, 127))                                     \
  MAP(add_sat_u16, u16, u16, MIN(a + b, 65535))                                        \
  MAP(add_sat_s32, s32, s32, CLAMP((s64)a + b, INT32_MIN, INT32_MAX))                  \
  MAP(sub_sat_u8, u8, u8, a > b ? a - b : 0)                                           \
  MAP(sub_sat_s16, s16, s16, CLAMP(a - b, -32768, 32767))                              \
  MAP(narrow_u16_u8, u16, u8, MIN(a, 255))                                             \
  MAP(narrow_u32_u16, u32, u16, MIN(a, 65535))                                         \
  MAP(narrow_u32_u8, u32, u8, MIN(a, 255))                                             \
  MAP(narrow_s32_s16, s32, s16, CLAMP(a, -32768, 32767))                               \
  MAP(narrow_s16_u8, s16, u8, CLAMP(a, 0, 255))                                        \
  MAP(narrow_product, u8, u8, MIN(a * b, 255))                                         \
  MAP(wrap_s32_s8, s32, s8, a + b)                                                     \
  MAP(average_up, u8, u8, (a + b + 1) >> 1)                                            \
  MAP(average_wrapped, u16, u16, (u16)(a + b + 1) >> 1)                                \
  MAP(average_down, s16, s16, (a + b) >> 1)                                            \
  MAP(distance_s8, s8, u8, DISTANCE(a, b))                                             \
  MAP(distance_u16, u16, u16, DISTANCE(a, b))                                          \
  MAP(widen_s8, s8, s16, a * b)                                                        \
  MAP(widen_mixed, s16, s32, a * (u16)b)                                               \
  MAP(widen_u32, u32, u64, (u64)a * b)                                                 \
  MAP(high_half, u16, u16, (u32)a * b >> 16)                                           \
  MAP(q15, s16, s16, MIN((a * b + 0x4000) >> 15, 32767))                               \
  MAP(q15_wrapped, s16, s16, (a * b + 0x4000) >> 15)                                   \
  MAP(pair_dot, s16, s32, x[2 * i] * y[2 * i] + x[2 * i + 1] * y[2 * i + 1])           \
  MAP(pair_sum, u8, u16, x[2 * i] + x[2 * i + 1])                                      \
  MAP(range, s8, s8, MAX(a, b) - MIN((u8)a, (u8)b))                                    \
  MAP(shift_by_lane, s16, s16, a >> (b & 31))                                          \
  MAP(shift_past_lane, u8, u8, a << (n / EDGES - 15))                                  \
  MAP(float_to_s16, float, s16, (s32)CLAMP(a * 0.75f, -32768.0f, 32767.0f))            \
  MAP(float_to_u8, float, u8, CLAMP(a * 0.75f, 0.0f, 255.0f))                          \
  MAP(float_to_u32, float, u32, MAX(a * 1.5f, 0.0f))                                   \
  FOLD(dot_s8, s8, s32, r + a * b)                                                     \
  FOLD(dot_u8, u8, u32, r + a * b)                                                     \
  FOLD(dot_s16, s16, s32, r + a * b)                                                   \
  FOLD(dot_u16, u16, u32, r + (u32)a * b)                                              \
  FOLD(sum_of_distances, u8, u32, r + DISTANCE(a, b))                                  \
  FOLD(greatest, u16, u16, MAX(r, (u16)(a & b)))

// The narrower type fills a vector. Left to itself, clang takes fewer lanes than some of its patterns need.
#define PRAGMA(text) _Pragma(#text)
#define VECTORISE(lanes) PRAGMA(clang loop vectorize_width(lanes) interleave_count(1))

#define LOOP(name, In, Out, statement)                                                 \
  __attribute__((noinline)) void name(Out *restrict out, In *x, In *y, int n) {        \
    Out r = 0;                                                                         \
    VECTORISE(16 / MIN(sizeof(In), sizeof(Out)))                                       \
    for (int i = 0; i < n; i++) {                                                      \
      In a = x[i], b = y[i];                                                           \
      statement;                                                                       \
    }                                                                                  \
    out[n] = r;                                                                        \
  }
#define DEFINE_MAP(name, In, Out, expression) LOOP(name, In, Out, out[i] = expression)
#define DEFINE_FOLD(name, In, Out, expression) LOOP(name, In, Out, r = expression)
IDIOMS(DEFINE_MAP, DEFINE_FOLD)

static u64 results[PAIRS + 1];

/** Prints the FNV-1a hash of the results, and clears them. */
__attribute__((noinline)) static void report(const char *name) {
  u8 *bytes = (u8 *)results;
  u32 hash = 2166136261;
  for (unsigned i = 0; i < sizeof results; i++) {
    hash = (hash ^ bytes[i]) * 16777619;
    bytes[i] = 0;
  }
  printf("%s %08x\n", name, hash);
}

#define RUN(name, In, Out, expression) name((Out *)results, first_##In, second_##In, PAIRS), report(#name);

int main(void) {
  for (int i = 0; i < 2 * PAIRS; i++) {
    TYPES(FILL)
  }
  IDIOMS(RUN, RUN)
}
