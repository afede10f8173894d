; Adds two Q15 signals, four samples at a time. Two saturate.
; A step is one cycle: step through the NOP to see the loads arrive.

        .text
        .global main
main:   MVKL    .S1     voice,A4
||      MVKL    .S2     music,B4
        MVKH    .S1     voice,A4
||      MVKH    .S2     music,B4
        LDDW    .D1T1   *A4,A9:A8
||      LDDW    .D2T2   *B4,B9:B8
||      MVKL    .S1     mixed,A6
        MVKH    .S1     mixed,A6
        NOP     3               ; a load has four delay slots
        DSADD2  .L1X    A9:A8,B9:B8,A17:A16
        STDW    .D1T1   A17:A16,*A6
        RETNOP  .S2     B3,5
||      ZERO    .L1     A4

        .data
        .align  8
voice:  .half   12000, 24000, -12000, -24000
music:  .half   9000, 9000, -9000, -9000
mixed:  .usect  ".far",8,8
