// Kernels written with RVV intrinsics, at lengths that leave tails. Each prints a digest of its results.
#include <riscv_vector.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>

enum { COUNT = 333, TAPS = 7, PAGE = 4096 };

static int8_t bytes[3 * COUNT], packed[3 * COUNT];
static int16_t samples[COUNT + TAPS], filtered[COUNT];
static uint32_t words[COUNT], kept[COUNT];
static float singles[COUNT], results[COUNT];
static _Float16 halves[COUNT];

static void report(const char *name, const void *data, size_t size) {
  uint32_t digest = 0;
  for (size_t i = 0; i < size; i++) digest = digest * 31 + ((const uint8_t *)data)[i];
  printf("%s %08x\n", name, digest);
}

#define STRIPS(shape) for (size_t i = 0, vl; (vl = __riscv_vsetvl_##shape(COUNT - i)); i += vl)

static int32_t dot_product(void) {
  vint32m1_t total = __riscv_vmv_s_x_i32m1(0, 1);
  STRIPS(e8m2) {
    vint8m2_t a = __riscv_vle8_v_i8m2(bytes + i, vl), b = __riscv_vle8_v_i8m2(bytes + COUNT + i, vl);
    total = __riscv_vwredsum(__riscv_vwmul(a, b, vl), total, vl);
  }
  return __riscv_vmv_x(total);
}

static void q15_filter(void) {
  STRIPS(e16m2) {
    vint32m4_t sum = __riscv_vmv_v_x_i32m4(0, vl);
    for (int tap = 0; tap < TAPS; tap++)
      sum = __riscv_vwmacc(sum, samples[tap] / 2, __riscv_vle16_v_i16m2(samples + i + tap, vl), vl);
    vint16m2_t out = __riscv_vnclip(sum, 14, __RISCV_VXRM_RNE, vl);
    __riscv_vse16(filtered + i, __riscv_vsadd(__riscv_vsmul(out, 23170, __RISCV_VXRM_RNU, vl), out, vl), vl);
  }
}

static void swap_channels(void) {
  STRIPS(e8m1) {
    vint8m1x3_t pixel = __riscv_vlseg3e8_v_i8m1x3(bytes + 3 * i, vl);
    vint8m1_t red = __riscv_vget_i8m1(pixel, 0), blue = __riscv_vget_i8m1(pixel, 2);
    vint8m1_t mean = __riscv_vaadd(red, blue, __RISCV_VXRM_ROD, vl);
    __riscv_vsseg3e8(packed + 3 * i, __riscv_vcreate_v_i8m1x3(blue, mean, red), vl);
  }
}

static size_t keep_odd_lookups(void) {
  size_t count = 0;
  STRIPS(e32m4) {
    vuint32m4_t offsets = __riscv_vsll(__riscv_vremu(__riscv_vle32_v_u32m4(words + i, vl), COUNT, vl), 2, vl);
    vuint32m4_t found = __riscv_vluxei32(words, offsets, vl);
    vbool8_t odd = __riscv_vmsne(__riscv_vand(found, 256, vl), 0, vl);
    size_t more = __riscv_vcpop(odd, vl);
    __riscv_vse32(kept + count, __riscv_vcompress(found, odd, vl), more);
    count += more;
  }
  return count;
}

static float normalise(void) {
  vfloat32m1_t total = __riscv_vfmv_s_f_f32m1(0, 1);
  STRIPS(e32m2) {
    vfloat32m2_t x = __riscv_vle32_v_f32m2(singles + i, vl);
    vbool16_t positive = __riscv_vmfgt(x, 0, vl);
    vfloat32m2_t y = __riscv_vfmacc(__riscv_vfrsqrt7_mu(positive, x, x, vl), 0.3f, x, vl);
    vfloat16m1_t half = __riscv_vfncvt_f(__riscv_vfslide1down(y, 1, vl), vl);
    __riscv_vse16(halves + i, __riscv_vfmul(half, half, vl), vl);
    __riscv_vse32(results + i, y, vl);
    total = __riscv_vfredosum(y, total, vl);
  }
  return __riscv_vfmv_f(total);
}

static size_t string_length(const char *text) {
  for (size_t length = 0, vl;; length += vl) {
    vuint8m8_t letters = __riscv_vle8ff_v_u8m8((const uint8_t *)text + length, &vl, __riscv_vsetvlmax_e8m8());
    long end = __riscv_vfirst(__riscv_vmseq(letters, 0, vl), vl);
    if (end >= 0) return length + end;
  }
}

int main(void) {
  uint32_t seed = 1;
  for (int i = 0; i < 3 * COUNT; i++) {
    seed = seed * 1664525 + 1013904223;
    bytes[i] = seed >> 24;
    samples[i % (COUNT + TAPS)] = seed >> 16;
    words[i % COUNT] = seed;
    singles[i % COUNT] = (int32_t)seed * 0x1p-27f;
  }
  // The string ends at the last byte before an unmapped page.
  char *page = mmap(0, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  munmap(page + PAGE, PAGE);
  memset(page, 'a', PAGE - 1);

  for (int round = 0; round < 4; round++) {
    printf("%d %zu %a %zu\n", dot_product(), keep_odd_lookups(), normalise(), string_length(page + 3001 + round));
    q15_filter();
    swap_channels();
    memcpy(samples, filtered, sizeof filtered);
    memcpy(bytes, packed, sizeof packed);
    memcpy(singles, results, sizeof results);
  }
  report("filter", filtered, sizeof filtered);
  report("channels", packed, sizeof packed);
  report("kept", kept, sizeof kept);
  report("halves", halves, sizeof halves);
  printf("VLEN %lu\n", 8 * __riscv_vlenb());
}
