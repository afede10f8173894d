// Rounds 32-bit sums of Q15 products half-up, and saturates them to Q15, in the same lanes.
        .macro  to_q15 sums
        add     \sums, \sums, #0x4000
        sqadd   \sums, \sums, \sums
        asr     \sums, \sums, #16
        .endm

// Parts the complex numbers in the 32-bit lanes of `re`.
        .macro  unpack re, im
        asr     \im, \re, #16
        lsl     \re, \re, #16
        asr     \re, \re, #16
        .endm
