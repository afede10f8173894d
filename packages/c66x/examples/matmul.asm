; A 4xK by Kx4 multiply of complex Q15 matrices, scheduled by hand to start two CMATMPYR1 every cycle.
;
;   lanewise-c66x run matmul.asm --dump c:i16:4x8 --stats
;
; void matmul4(const cplx *a, const cplx *b, cplx *c, int k);    k is even, and all are 8-byte aligned
;
; Side A makes columns 0 and 1 of c, and side B columns 2 and 3. Each side loads two rows of a, and
; reads the other two over its cross path. A number is its imaginary part, then its real part.

        .asg    A4, A_row0
        .asg    A5, A_row1
        .asg    B5, B_row2
        .asg    B7, B_row3
        .asg    A7, A_b
        .asg    B4, B_b
        .asg    "A19:A18:A17:A16", A_block
        .asg    "B19:B18:B17:B16", B_block

        .text
        .global matmul4
matmul4:
        SHR     .S2     B6,1,B2                 ; an iteration takes two rows of b
||      MV      .S1X    B6,A8
||      MV      .D2X    A_row0,B_row2
||      ZERO    .L1     A1:A0
||      ZERO    .L2     B1:B0
        MVC     .S2     B2,ILC                  ; ILC takes four cycles to arrive
||      ADDAW   .D1     A_row0,A8,A_row1
||      ADDAD   .D2     B_row2,B6,B_row2
||      ZERO    .L1     A3:A2
||      ZERO    .L2     B9:B8
        ADDAW   .D2     B_row2,B6,B_row3
||      MV      .S1X    B_b,A_b
||      ADD     .S2     8,B_b,B_b
||      ZERO    .L1     A29:A28
||      ZERO    .L2     B29:B28
        ZERO    .L1     A9:A8
||      ZERO    .L2     B31:B30
        NOP

        SPLOOP  4
        LDDW    .D1T1   *A_row0++,A21:A20
||      LDDW    .D2T2   *B_row2++,B21:B20
        LDDW    .D1T1   *A_b++[2],A25:A24       ; the block's upper row waits for its lower one
||      LDDW    .D2T2   *B_b++[2],B25:B24
        LDDW    .D1T1   *A_b++[2],A19:A18
||      LDDW    .D2T2   *B_b++[2],B19:B18
        LDDW    .D1T1   *A_row1++,A23:A22
||      LDDW    .D2T2   *B_row3++,B23:B22
        NOP     2
        DADD    .S1     0,A25:A24,A17:A16
||      DADD    .S2     0,B25:B24,B17:B16
        CMATMPYR1 .M1   A21:A20,A_block,A27:A26
||      CMATMPYR1 .M2   B21:B20,B_block,B27:B26
        CMATMPYR1 .M1X  B21:B20,A_block,A27:A26
||      CMATMPYR1 .M2X  A21:A20,B_block,B27:B26
        CMATMPYR1 .M1   A23:A22,A_block,A27:A26
||      CMATMPYR1 .M2   B23:B22,B_block,B27:B26
        CMATMPYR1 .M1X  B23:B22,A_block,A27:A26
||      CMATMPYR1 .M2X  A23:A22,B_block,B27:B26
        DSADD2  .L1     A1:A0,A27:A26,A1:A0     ; row 0
||      DSADD2  .L2     B1:B0,B27:B26,B1:B0     ; row 2
        DSADD2  .L1     A3:A2,A27:A26,A3:A2     ; row 2
||      DSADD2  .L2     B9:B8,B27:B26,B9:B8     ; row 0
        DSADD2  .L1     A9:A8,A27:A26,A9:A8     ; row 1
||      DSADD2  .L2     B29:B28,B27:B26,B29:B28 ; row 3
        SPKERNEL 2,3
||      DSADD2  .L1     A29:A28,A27:A26,A29:A28 ; row 3
||      DSADD2  .L2     B31:B30,B27:B26,B31:B30 ; row 1

        RET     .S2     B3
||      MV      .L2X    A6,B6
        STDW    .D1T1   A1:A0,*+A6[0]
||      STDW    .D2T2   B9:B8,*+B6[1]
        STDW    .D1T1   A9:A8,*+A6[2]
||      STDW    .D2T2   B31:B30,*+B6[3]
        STDW    .D1T1   A3:A2,*+A6[4]
||      STDW    .D2T2   B1:B0,*+B6[5]
        STDW    .D1T1   A29:A28,*+A6[6]
||      STDW    .D2T2   B29:B28,*+B6[7]
        NOP

K       .set    64

        .global main
main:   MVKL    a,A4
||      MVKL    b,B4
||      MV      B3,B13
        MVKH    a,A4
||      MVKH    b,B4
        MVKL    c,A6
||      MVK     K,B6
        MVKH    c,A6
||      CALLP   matmul4,B3
        RETNOP  B13,5
||      ZERO    A4

        .data
        .align  8
a:      .eval   0,n                             ; row r is all (r + 1) / 8
        .loop   4*K
        .half   0,(n/K + 1)*4096
        .eval   n + 1,n
        .endloop
b:      .loop   K                               ; 1/64, i/64, -1/64 and -i/64
        .half   0,512, 512,0, 0,-512, -512,0
        .endloop
c:      .usect  ".far",4*4*4,8
