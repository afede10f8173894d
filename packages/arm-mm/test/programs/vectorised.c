// Plain loops of the kinds that compilers turn into SVE and SVE2. Each prints a hash of what it wrote.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { COUNT = 203, ROOM = 4 * COUNT };

#define ARRAYS(type, name) type name##_a[ROOM], name##_b[ROOM];
ARRAYS(int8_t, s8) ARRAYS(uint8_t, u8) ARRAYS(int16_t, s16) ARRAYS(uint16_t, u16) ARRAYS(int32_t, s32)
ARRAYS(uint32_t, u32) ARRAYS(int64_t, s64) ARRAYS(_Float16, f16) ARRAYS(float, f32) ARRAYS(double, f64)

static _Alignas(16) unsigned char written[ROOM * 8];

#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

#define LOOPS(EACH, FOLD) \
  EACH(average, uint8_t, out[i] = (u8_a[i] + u8_b[i] + 1) >> 1) \
  EACH(halve, int16_t, out[i] = (s16_a[i] + s16_b[i]) >> 1) \
  EACH(saturate, uint8_t, out[i] = MIN(u8_a[i] + u8_b[i], 255)) \
  EACH(narrow, int8_t, out[i] = MAX(MIN(s32_a[i] >> 22, 127), -128)) \
  EACH(q15, int16_t, out[i] = (s16_a[i] * s16_b[i] + 0x4000) >> 15) \
  EACH(high_half, int32_t, out[i] = (int64_t)s32_a[i] * s32_b[i] >> 32) \
  EACH(widen, int64_t, out[i] = s8_a[i] * u16_b[i] + (int64_t)u32_a[i]) \
  EACH(divide, int32_t, out[i] = s32_a[i] / (s16_b[i] | 1) + s32_b[i] / 8 + s32_b[i] % 7) \
  EACH(shifts, uint32_t, out[i] = (u32_a[i] << (u32_b[i] & 31)) ^ (u32_b[i] >> 7 | u32_b[i] << 25)) \
  EACH(select_bits, uint16_t, out[i] = (u16_a[i] & u16_b[i]) | (s16_a[i] & ~u16_b[i])) \
  EACH(count_bits, uint32_t, out[i] = __builtin_popcount(u32_a[i]) + __builtin_clz(u32_b[i] | 1)) \
  EACH(swap_bytes, uint32_t, out[i] = __builtin_bswap32(u32_a[i])) \
  EACH(store_some, int32_t, if (s32_a[i] > 0 && u8_b[i] < 200) out[i] = s32_b[i] ^ i) \
  EACH(backwards, int16_t, out[i] = s16_a[count - i]) \
  EACH(neighbours, int32_t, out[i] = s16_a[i + 1] - s16_a[i]) \
  EACH(gather, float, out[i] = f32_a[u8_a[i]] + s16_a[u8_b[i]]) \
  EACH(scatter, int64_t, out[u8_a[i]] = s64_a[i]) \
  EACH(strided, double, out[i] = f64_a[i * (count & 3)]) \
  EACH(grey, uint8_t, out[i] = (77 * u8_a[3 * i] + 150 * u8_a[3 * i + 1] + 29 * u8_a[3 * i + 2]) >> 8) \
  EACH(interleave, uint16_t, for (int j = 0; j < 4; j++) out[4 * i + j] = u16_a[i] >> j) \
  EACH(complex_add, int16_t, out[2 * i] = s16_a[2 * i] - s16_b[2 * i + 1]; \
       out[2 * i + 1] = s16_a[2 * i + 1] + s16_b[2 * i]) \
  EACH(complex_multiply, float _Complex, out[i] = ((float _Complex *)f32_a)[i] * ((float _Complex *)f32_b)[i]) \
  EACH(polynomial, float, out[i] = (f32_a[i] * 0.5f - f32_b[i]) * f32_a[i] + 1) \
  EACH(roots, double, out[i] = sqrt(fabs(f64_a[i])) / f64_b[i]) \
  EACH(roundings, float, out[i] = floorf(f32_a[i]) + roundf(f32_b[i]) * truncf(f32_a[i]) - rintf(f32_b[i])) \
  EACH(signs, float, out[i] = f32_a[i] < f32_b[i] ? copysignf(f32_a[i], f32_b[i]) : fmaxf(-f32_a[i], 0)) \
  EACH(halves, _Float16, out[i] = f16_a[i] * f16_b[i] + (_Float16)f32_a[i]) \
  EACH(conversions, double, out[i] = (int32_t)f64_a[i] + (float)s64_a[i] + (int64_t)f32_a[i] + u8_a[i]) \
  FOLD(dot, int32_t, total += s8_a[i] * s8_b[i]) \
  FOLD(long_dot, uint64_t, total += (uint64_t)u16_a[i] * u16_b[i]) \
  FOLD(distance, int32_t, total += __builtin_abs(u8_a[i] - u8_b[i])) \
  FOLD(largest, int16_t, total = MAX(total, s16_a[i])) \
  FOLD(parity, int64_t, total ^= s64_a[i]) \
  FOLD(matches, int32_t, total += f32_a[i] >= f32_b[i]) \
  FOLD(last_match, int32_t, if (s32_a[i] < s32_b[i]) total = s32_a[i]) \
  FOLD(ordered_sum, float, total += f32_a[i]) \
  FOLD(smallest, double, total = fmin(total, f64_a[i]))

#define DEFINE_EACH(name, type, statement) \
  __attribute__((noinline)) void name(type *restrict out, int count) { \
    for (int i = 0; i < count; i++) { statement; } \
  }
#define DEFINE_FOLD(name, type, statement) \
  __attribute__((noinline)) void name(type *out, int count) { \
    type total = 0; \
    for (int i = 0; i < count; i++) { statement; } \
    *out = total; \
  }
LOOPS(DEFINE_EACH, DEFINE_FOLD)

__attribute__((noinline)) static void report(const char *name) {
  uint64_t hash = 0;
  for (uint64_t *word = (uint64_t *)written; word < (uint64_t *)written + ROOM / 2; word++)
    hash = (hash ^ *word ^ hash >> 29) * 0x100000001b3;
  printf("%s %016lx\n", name, hash);
  memset(written, 0, sizeof written);
}

static int64_t next(void) {
  static uint64_t seed = 1;
  seed = seed * 6364136223846793005 + 1442695040888963407;
  return seed ^ seed >> 32;
}

int main(void) {
  for (int i = 0; i < ROOM; i++) {
#define FILL(name, value) name##_a[i] = value, name##_b[i] = value
    FILL(s8, next()), FILL(u8, next()), FILL(s16, next()), FILL(u16, next()), FILL(s32, next());
    FILL(u32, next()), FILL(s64, next());
    FILL(f16, next() * 0x1p-60f), FILL(f32, next() * 0x1p-56f), FILL(f64, next() * 0x1p-50);
  }
  volatile int count = COUNT;
#define CALL(name, type, statement) name((type *)written, count), report(#name);
  LOOPS(CALL, CALL)
}
