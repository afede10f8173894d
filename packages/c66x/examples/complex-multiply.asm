; Multiplies two vectors of complex singles, one number in every two cycles.
;
;   lanewise-c66x run complex-multiply.asm --dump z:f32:3x2
;
; void complex_multiply(const __float2_t *x, const __float2_t *y, __float2_t *z, int n);
;
; CMPYSP gives the four partial products after three delay slots, and DADDSP, which runs on .L or .S,
; adds them. A number is its imaginary part, then its real part.

        .text
        .global complex_multiply
complex_multiply:
        MVC     .S2     B6,ILC
        NOP     3
        SPLOOP  2
        LDDW    .D1T1   *A4++,A9:A8
||      LDDW    .D2T2   *B4++,B9:B8
        NOP     4
        CMPYSP  .M1X    A9:A8,B9:B8,A19:A18:A17:A16
        NOP     3
        DADDSP  .L1     A19:A18,A17:A16,A21:A20
        NOP     3                               ; two delay slots, and a cycle until .D1 is free
        SPKERNEL 6,0
||      STDW    .D1T1   A21:A20,*A6++
        RETNOP  .S2     B3,5

        .global main
main:   MVKL    x,A4
||      MVKL    y,B4
||      MV      B3,B13
        MVKH    x,A4
||      MVKH    y,B4
        MVKL    z,A6
||      MVK     3,B6
        MVKH    z,A6
||      CALLP   complex_multiply,B3
        RETNOP  B13,5
||      ZERO    A4

        .data
        .align  8
x:      .float  2,1,  1,0,  -0.5,1.5            ; 1+2i, i, 1.5-0.5i
y:      .float  4,3,  1,0,  0.5,1.5             ; 3+4i, i, 1.5+0.5i
z:      .usect  ".far",3*8,8
