; kernel(c, a, b, m, n, k), written to be read and not scheduled.

        .global kernel
kernel: MV      B4,A16                          ; this row of a
        MV      B6,A2
row:    MV      A6,A17                          ; this column of b
        MV      A8,A1
column: MV      A16,A18
        MV      A17,A19
        MV      B8,A0
        ZERO    A20
depth:  LDW     *A18++,A22
        LDW     *A19++[A8],A23
        SUB     A0,1,A0
        NOP     3
        MPYSP   A22,A23,A22
        NOP     3
        FADDSP  A20,A22,A20
        [A0]    BNOP depth,5
        STW     A20,*A4++
        ADD     A17,4,A17
        SUB     A1,1,A1
        [A1]    BNOP column,5
        MV      A18,A16
        SUB     A2,1,A2
        [A2]    BNOP row,5
        RETNOP  B3,5
