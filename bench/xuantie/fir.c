/* The example's Q15 FIR over a long signal. Built natively, it is the same arithmetic in plain C. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef __CSKY_VDSPV2__
#define NO_MAIN
#include "../../packages/xuantie/examples/fir.c"
#else
static void fir_q15(int16_t *out, const int16_t *in, const int16_t *taps, int outputs, int tap_count) {
    for (int i = 0; i < outputs; i++) {
        int32_t sum = 0;
        for (int k = 0; k < tap_count; k++) sum += taps[k] * in[i + k];
        sum = (sum + 0x4000) >> 15;
        out[i] = sum > INT16_MAX ? INT16_MAX : sum < INT16_MIN ? INT16_MIN : sum;
    }
}
#endif

enum { LENGTH = 4096, TAP_COUNT = 64 };
static int16_t in[LENGTH + TAP_COUNT], out[LENGTH], taps[TAP_COUNT];

int main(int argc, char **argv) {
    uint32_t state = 1, checksum = 0;
    for (int i = 0; i < LENGTH + TAP_COUNT; i++) in[i] = (state = state * 1664525 + 1013904223) >> 16;
    for (int k = 0; k < TAP_COUNT; k++) taps[k] = in[k] / 64;
    for (int pass = atoi(argv[1]); pass > 0; pass--) {
        fir_q15(out, in, taps, LENGTH, TAP_COUNT);
        for (int i = 0; i < LENGTH; i++) checksum += (uint32_t)out[i] * (i + 1);
        in[pass % LENGTH] = checksum;
    }
    printf("%08x\n", checksum);
}
