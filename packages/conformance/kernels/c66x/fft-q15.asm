; kernel(y, x, w, n), written to be read and not scheduled. Each stage reads what the one before wrote.
;
; AVG2 rounds up, so it gives (a - t) >> 1 from a and ~t, and ~((a + t) >> 1) from ~a and ~t.

        .global kernel
kernel: MV      B4,A16                          ; the butterflies in a stage
        MV      B6,A17
        SHR     A17,1,A17
        MV      A17,A2                          ; halves at each stage
stage:  MV      A4,A18                          ; the sums
        ADDAW   A4,A17,A19                      ; the differences
        MV      A17,A1
butterfly:
        LDDW    *A16++,A21:A20                  ; CMPYR1 has the real part on top
        LDW     *A6++,A22
        SUB     A1,1,A1
        NOP     2
        PACKLH2 A21,A21,A21
        PACKLH2 A22,A22,A22
        CMPYR1  A21,A22,A21
        NOP     3
        PACKLH2 A21,A21,A21
        NOT     A21,A21
        AVG2    A20,A21,A25
        NOT     A20,A20
        AVG2    A20,A21,A24
        STW     A25,*A19++
        NOT     A24,A24
        STW     A24,*A18++
        [A1]    BNOP butterfly,5
        MV      A4,A16
        MV      A19,A4
        SHR     A2,1,A2
        [A2]    BNOP stage,5
        RETNOP  B3,5
