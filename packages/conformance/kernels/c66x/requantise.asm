; kernel(y, x, parameters, n), written to be read and not scheduled. No multiply rounds a Q31 product.

        .global kernel
kernel: LDW     *A6,A16                         ; multiplier
        LDW     *A6[1],A17                      ; shift
        LDW     *A6[2],A18                      ; zero point
        MV      B4,A19
        MV      B6,A1
        NOP     2
        SUB     A17,1,A17
next:   LDW     *A19++,A20                      ; (product + 2^30) >> 31
        NOP     4
        MPY32   A20,A16,A23:A22
        NOP     3
        SHRU    A22,30,A22
        ADD     A22,1,A22                       ; all of the shift but one bit
        SHRU    A22,1,A22
        ADD     A23,A23,A23
        ADD     A23,A22,A20
        SHR     A20,A17,A20
        ADD     A20,1,A20                       ; saturates to a byte
        SHR     A20,1,A20
        SADD    A20,A18,A20
        SSHL    A20,24,A20
        SHR     A20,24,A20
        STB     A20,*A4++
        SUB     A1,1,A1
        [A1]    BNOP next,5
        RETNOP  B3,5
