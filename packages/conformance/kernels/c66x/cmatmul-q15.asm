; kernel(c, a, b, m, n, k), written to be read and not scheduled.
;
; CMPY takes the real part from the high half of a word, which is the other way round from the data.

        .global kernel
kernel: MV      B4,A16                          ; this row of a
        MV      B6,A2
row:    MV      A6,A19                          ; walks through all of b
        MV      A8,A1
column: MV      A16,A18                         ; half of the last place
        MV      B8,A0
        MVK     0x4000,A20
        MVK     0x4000,A21
depth:  LDW     *A18++,A22
        LDW     *A19++,A23
        SUB     A0,1,A0
        NOP     2
        PACKLH2 A22,A22,A22
        PACKLH2 A23,A23,A23
        CMPY    A22,A23,A25:A24
        NOP     3
        DADD    A21:A20,A25:A24,A21:A20
        [A0]    BNOP depth,5
        RPACK2  A20,A21,A20                     ; doubles with saturation, and keeps the high halves
        STW     A20,*A4++
        SUB     A1,1,A1
        [A1]    BNOP column,5
        MV      A18,A16
        SUB     A2,1,A2
        [A2]    BNOP row,5
        RETNOP  B3,5
