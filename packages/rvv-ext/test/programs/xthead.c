// Idioms that clang turns into XThead instructions. It needs no library, and writes one hash for each.
#include <stdint.h>

#define KERNEL static __attribute__((noinline))
typedef unsigned long word;
enum { COUNT = 64, BITS = 8 * sizeof(word) };

KERNEL word scaled_sum(word a, word b) { return a + (b << 3); }
KERNEL word rotate(word a, word b) { return (a >> 11 | a << (BITS - 11)) + b; }
KERNEL word rotate_word(word a, word b) { return (int32_t)((uint32_t)a >> 5 | (uint32_t)a << 27) ^ b; }
KERNEL word fields(word a, word b) { return ((long)(a << 7) >> 19) ^ ((b >> 5) & 0x3fff); }
KERNEL word leading(word a, word b) { return __builtin_clzg(a, BITS) * 100 + __builtin_clzg(~b, BITS); }
KERNEL word swap(word a, word b) {
  return (BITS == 64 ? __builtin_bswap64(a) : __builtin_bswap32(a)) ^ (long)(int32_t)__builtin_bswap32(b);
}
KERNEL word bit(word a, word b) { return (a >> 17 & 1) + 2 * b + ((b & 1 << 20) == 0); }
KERNEL word choose(word a, word b) { return (a & 4 ? a : b) + (b & 8 ? 3 : a); }
KERNEL word add_product(word a, word b) { return (a >> 3) + a * b; }
KERNEL word subtract_product(word a, word b) { return (a >> 3) - a * b; }
KERNEL word add_words(word a, word b) { return (int32_t)((uint32_t)(a >> 3) + (uint32_t)a * (uint32_t)b); }
KERNEL word subtract_words(word a, word b) { return (int32_t)((uint32_t)(a >> 3) - (uint32_t)a * (uint32_t)b); }
KERNEL word add_halves(word a, word b) { return (int32_t)((uint32_t)(a >> 3) + (int16_t)a * (int16_t)b); }
KERNEL word subtract_halves(word a, word b) { return (int32_t)((uint32_t)(a >> 3) - (int16_t)a * (int16_t)b); }

// Indexed, incrementing and paired accesses to an array of one type.
#define ACCESSES(name, type)                                                                         \
  type name##_array[COUNT];                                                                          \
  type *volatile name##_start = name##_array;                                                        \
  __attribute__((noinline)) word name##_get(type *at, long i, uint32_t j) { return at[i] - 3 * (word)at[j]; } \
  __attribute__((noinline)) void name##_put(type *at, long i, uint32_t j, word a) { at[i] = a, at[j] = ~a; }  \
  __attribute__((noinline)) type *name##_push(type *at, word a) { return *++at = a, at; }            \
  __attribute__((noinline)) word name##_pair(type *at, word a, word b) {                             \
    word sum = (word)at[0] ^ 5 * (word)at[1];                                                        \
    at[2] = a, at[3] = b;                                                                            \
    return sum;                                                                                      \
  }                                                                                                  \
  KERNEL word name(word a, word b) {                                                                 \
    type *at = name##_start;                                                                         \
    name##_put(at + 32, a % 32 - 32, b % 32, a);                                                     \
    word sum = name##_get(at + 32, b % 32 - 32, a % 32) + name##_pair(at + b % 8 * 4, a, b);         \
    for (type *end = name##_push(at + a % 32, b); at != end; at++) sum = sum * 3 + *at;              \
    for (type *to = name##_start + 40; to != name##_start + 40 + b % 8;) *to++ = sum++;              \
    return sum;                                                                                      \
  }

ACCESSES(bytes, int8_t)
ACCESSES(unsigned_bytes, uint8_t)
ACCESSES(halves, int16_t)
ACCESSES(unsigned_halves, uint16_t)
ACCESSES(words, int32_t)
ACCESSES(unsigned_words, uint32_t)
ACCESSES(longs, long)

float singles[COUNT];
double doubles[COUNT];

__attribute__((noinline)) double mix(float *x, double *y, long i, uint32_t j) {
  x[i] = x[j] / 2 + i;
  y[j] = y[i] / 2 + x[i];
  x[j] = y[j] / 4;
  return y[i] = y[j ^ 1] / 2 + x[i ^ 1];
}

KERNEL word floats(word a, word b) { return (int32_t)(1000 * mix(singles, doubles, a % COUNT, b % COUNT)); }

static word (*const kernels[])(word, word) = {
    scaled_sum, rotate, rotate_word, fields, leading, swap, bit, choose,
    add_product, subtract_product, add_words, subtract_words, add_halves, subtract_halves,
    bytes, unsigned_bytes, halves, unsigned_halves, words, unsigned_words, longs, floats,
};
enum { KERNELS = sizeof kernels / sizeof *kernels, WRITE = 64, EXIT = 93 };

static void system_call(word number, word first, const void *second, word third) {
  register word a0 asm("a0") = first, a1 asm("a1") = (word)second, a2 asm("a2") = third, a7 asm("a7") = number;
  asm volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

void _start(void) {
  word state = 1;
  for (int kernel = 0; kernel < KERNELS; kernel++) {
    word hash = 0;
    for (int trial = 0; trial < 300; trial++) {
      word a = state = state * (word)6364136223846793005 + 1;
      word b = state = state * (word)6364136223846793005 + 1;
      hash = hash * 31 + kernels[kernel]((long)a >> (b >> 20) % BITS, (long)b >> (a >> 20) % BITS);
    }
    char line[BITS / 4 + 1];
    for (int i = 0; i < BITS / 4; i++) line[i] = "0123456789abcdef"[hash >> 4 * i & 15];
    line[BITS / 4] = '\n';
    system_call(WRITE, 1, line, sizeof line);
  }
  system_call(EXIT, 0, 0, 0);
}
