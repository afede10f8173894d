; kernel(y, x, weights, h, w), written to be read and not scheduled.

        .global kernel
kernel: MV      B4,A16                          ; the window's corner
        MV      B6,A2                           ; the bytes in a row of x
        ADD     A8,2,A17
row:    MV      A8,A1
pixel:  MV      A16,A18
        MV      A6,A19
        ZERO    A20
        MVK     3,A0
taps:   LDB     *A18,A22
        LDB     *A18[1],A23
        LDB     *A18[2],A24
        LDB     *A19++,A25
        LDB     *A19++,A26
        LDB     *A19++,A27
        ADD     A18,A17,A18
        SUB     A0,1,A0
        PACK2   A23,A22,A22
        NOP
        PACK2   A26,A25,A25
        DOTP2   A22,A25,A22
        MPY     A24,A27,A24
        NOP     2
        ADD     A20,A22,A20
        ADD     A20,A24,A20
        [A0]    BNOP taps,5
        STW     A20,*A4++
        ADD     A16,1,A16
        SUB     A1,1,A1
        [A1]    BNOP pixel,5
        ADD     A16,2,A16
        SUB     A2,1,A2
        [A2]    BNOP row,5
        RETNOP  B3,5
