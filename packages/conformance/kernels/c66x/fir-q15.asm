; kernel(y, x, h, n, taps), two taps at a time, written to be read and not scheduled.

        .global kernel
kernel: MV      B4,A16
        MV      B6,A2
output: MV      A16,A18                         ; half of the last place
        MV      A6,A19
        MV      A8,A1
        MVK     0x4000,A20
taps:   CMPGT   A1,1,A0                         ; two taps, or else one
        [A0]    LDNW *A18++,A22
        [A0]    LDNW *A19++,A23
        [!A0]   LDHU *A18++,A22
        [!A0]   LDHU *A19++,A23
        SUB     A1,A0,A1
        SUB     A1,1,A1
        NOP     2
        DOTP2   A22,A23,A22
        NOP     3
        ADD     A20,A22,A20
        [A1]    BNOP taps,5
        RPACK2  A20,A20,A20                     ; doubles with saturation, and keeps the high half
        STH     A20,*A4++
        ADD     A16,2,A16
        SUB     A2,1,A2
        [A2]    BNOP output,5
        RETNOP  B3,5
