/* A Q15 low-pass FIR filter in VDSPv2 intrinsics, checked against plain C.
 *
 *   lanewise-xuantie run fir.c --cpu ck805
 */
#include <csky_vdsp.h>
#include <stdio.h>

enum { TAPS = 16, OUTPUTS = 64 };

/* out[i] is the sum of taps[k] * in[i + k]. Both counts are multiples of 8. */
void fir_q15(int16_t *out, const int16_t *in, const int16_t *taps, int outputs, int tap_count) {
    for (int i = 0; i < outputs; i += 8) {
        union { int32x8_t pair; int32x4_t half[2]; } sums = {{0}};
        for (int k = 0; k < tap_count; k += 8) {
            const int16_t *window = in + i + k;
            int16x8_t eight = vldm_16((int16x8_t *)(taps + k));
#define TAP(n) sums.pair = vmulai_s16_e(sums.pair, vldm_16((int16x8_t *)(window + n)), eight, n)
            TAP(0); TAP(1); TAP(2); TAP(3); TAP(4); TAP(5); TAP(6); TAP(7);
        }
        /* From Q30 back to Q15: round, then saturate while narrowing. */
        int32x4_t packed = vmov_s32_sl(vshri_s32_r(sums.half[0], 15), vshri_s32_r(sums.half[1], 15));
        vstm_16((int16x8_t *)(out + i), (int16x8_t)packed);
    }
}

#ifndef NO_MAIN
static int16_t plain_output(const int16_t *in, const int16_t *taps) {
    int64_t sum = 0;
    for (int k = 0; k < TAPS; k++) sum += taps[k] * in[k];
    sum = (sum + 0x4000) >> 15;
    return sum > INT16_MAX ? INT16_MAX : sum < INT16_MIN ? INT16_MIN : sum;
}

int main(void) {
    static const int16_t taps[TAPS] = {-42,  -177, -406, -352, 669,  2961, 5846, 7885,
                                       7885, 5846, 2961, 669,  -352, -406, -177, -42};
    int16_t in[OUTPUTS + TAPS], out[OUTPUTS];
    /* A full-scale square wave, whose overshoot saturates. */
    for (int i = 0; i < OUTPUTS + TAPS; i++) in[i] = i & 16 ? INT16_MAX : INT16_MIN;
    fir_q15(out, in, taps, OUTPUTS, TAPS);

    int matching = 0;
    for (int i = 0; i < OUTPUTS; i++) matching += out[i] == plain_output(in + i, taps);
    for (int i = 4; i < 14; i++) printf("%d ", out[i]);
    printf("\n%d of %d outputs match plain C\n", matching, OUTPUTS);
    return matching != OUTPUTS;
}
#endif
