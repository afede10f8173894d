; kernel(c, a, b, m, n, k), written to be read and not scheduled.
;
; DOTPSU4 is signed by unsigned. For a signed a, BIAS adds 128 to each byte, and the same product takes it off.

        .global kernel
kernel: MV      B4,A16                          ; this row of a
        MV      B6,A2                           ; k
        MV      B8,A17
        MVKL    BIAS,A18
        MVKH    BIAS,A18
row:    MV      A6,A19                          ; walks through all of b
        MV      A8,A1
column: MV      A16,A20
        MV      A17,A21
        ZERO    A22
depth:  CMPGT   A21,3,A0                        ; four bytes, or else one
        [A0]    LDNW *A20++,A24
        [A0]    LDNW *A19++,A25
        [!A0]   LDBU *A20++,A24
        [!A0]   LDBU *A19++,A25
        [A0]    SUB A21,3,A21
        SUB     A21,1,A21
        NOP     2
        XOR     A24,A18,A24
        DOTPSU4 A25,A24,A26
        DOTPSU4 A25,A18,A27
        MV      A21,A0
        NOP     2
        ADD     A22,A26,A22
        SUB     A22,A27,A22
        [A0]    BNOP depth,5
        STW     A22,*A4++
        SUB     A1,1,A1
        [A1]    BNOP column,5
        MV      A20,A16
        SUB     A2,1,A2
        [A2]    BNOP row,5
        RETNOP  B3,5
