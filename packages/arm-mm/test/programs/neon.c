// A quantised layer, and float kernels, written with NEON intrinsics.
#include <arm_neon.h>
#include <stdio.h>

enum { SIZE = 4096, ROUNDS = 8 };
static uint8_t inputs[SIZE];
static int8_t weights[SIZE];
static float values[SIZE];

static void show(const char *name, uint32x4_t lanes) {
  printf("%-10s %08x %08x %08x %08x\n", name, lanes[0], lanes[1], lanes[2], lanes[3]);
}

static int8x8_t requantise(int32x4_t low, int32x4_t high) {
  int32x4_t shift = vdupq_n_s32(-9);
  low = vrshlq_s32(vqrdmulhq_n_s32(low, 1518500250), shift);
  high = vrshlq_s32(vqrdmulhq_n_s32(high, 1518500250), shift);
  return vqmovn_s16(vqaddq_s16(vqmovn_high_s32(vqmovn_s32(low), high), vdupq_n_s16(-3)));
}

static void integer_kernels(void) {
  int32x4_t blocks = vdupq_n_s32(0), dots = blocks, widened = blocks;
  uint32x4_t sums = vdupq_n_u32(0);
  uint8x16_t mixed = vdupq_n_u8(0);
  for (int i = 0; i < ROUNDS * SIZE; i += 64) {
    uint8x16x4_t a = vld4q_u8(inputs + i % SIZE);
    int8x16x2_t b = vld2q_s8(weights + i % SIZE);
    blocks = vmmlaq_s32(vusmmlaq_s32(blocks, a.val[0], b.val[0]), b.val[0], b.val[1]);
    dots = vsudotq_laneq_s32(vusdotq_s32(dots, a.val[1], b.val[1]), b.val[0], a.val[2], 3);
    dots = vdotq_laneq_s32(dots, b.val[1], b.val[0], 1);
    sums = vdotq_u32(vmmlaq_u32(sums, a.val[2], a.val[3]), a.val[0], a.val[1]);
    widened = vpadalq_s16(widened, vmull_high_s8(b.val[0], b.val[1]));
    vst1_s8(weights + (i + 72) % SIZE, requantise(blocks, dots));
    mixed = veorq_u8(vextq_u8(mixed, a.val[3], 3), vqtbl4q_u8(a, vshrq_n_u8(vabdq_u8(mixed, a.val[0]), 1)));
  }
  show("mmla", vreinterpretq_u32_s32(blocks));
  show("dot", vreinterpretq_u32_s32(dots));
  show("unsigned", sums);
  show("widened", vreinterpretq_u32_s32(widened));
  show("permuted", vreinterpretq_u32_u8(mixed));
}

static void float_kernels(void) {
  float32x4_t fused = vdupq_n_f32(0), brain = fused, roots = fused;
  float16x8_t half = vdupq_n_f16(0);
  for (int i = 0; i < ROUNDS * SIZE; i += 8) {
    float32x4_t a = vld1q_f32(values + i % SIZE), b = vld1q_f32(values + i % SIZE + 4);
    fused = vfmsq_f32(vfmaq_laneq_f32(fused, a, b, 2), b, b);
    bfloat16x8_t short_floats = vcvtq_high_bf16_f32(vcvtq_low_bf16_f32(a), b);
    brain = vbfdotq_f32(vbfmmlaq_f32(brain, short_floats, short_floats), short_floats, short_floats);
    float16x8_t halves = vcvt_high_f16_f32(vcvt_f16_f32(a), b);
    half = vfmaq_f16(halves, half, vdupq_n_f16(0.75));
    float32x4_t estimate = vrsqrteq_f32(vabsq_f32(a));
    roots = vaddq_f32(roots, vminq_f32(vrsqrtsq_f32(vmulq_f32(estimate, estimate), vabsq_f32(a)), b));
  }
  show("fmla", vreinterpretq_u32_f32(fused));
  show("bf16", vreinterpretq_u32_f32(brain));
  show("f16", vreinterpretq_u32_f16(half));
  show("rounded", vreinterpretq_u32_s32(vcvtnq_s32_f32(roots)));
}

int main(void) {
  uint32_t seed = 7;
  for (int i = 0; i < SIZE; i++) {
    seed = seed * 1664525 + 1013904223;
    inputs[i] = seed >> 24;
    weights[i] = seed >> 16;
    values[i] = (int32_t)seed / 1e9f;
  }
  integer_kernels();
  float_kernels();
}
