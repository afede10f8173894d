; Calls the example's matmul4 REPEATS times on the numbers that matmul.c makes, and sums up the product.

K       .set    1024

        .global _start, matmul4
_start: MVKL    inputs,A4
||      MVK     2*4*K - 2,B0
||      MV      B3,B12
        MVKH    inputs,A4
||      MVKL    REPEATS - 2,B10
        MVKL    1664525,A6
||      MVKH    REPEATS - 2,B10
        MVKH    1664525,A6
||      MVK     1,A5
        MVKL    1013904223,A7
        MVKH    1013904223,A7

fill:   MPY32   A5,A6,A5
        BDEC    fill,B0
        NOP     2
        ADD     A5,A7,A5
        SHR2    A5,4,A8
        STW     A8,*A4++

again:  MVKL    inputs,A4
||      MVKL    inputs + 4*4*K,B4
        MVKH    inputs,A4
||      MVKH    inputs + 4*4*K,B4
        MVKL    product,A6
||      MVK     K,B6
        MVKH    product,A6
||      CALLP   matmul4,B3
        BDEC    again,B10
        NOP     5

        MVKL    product,A4
||      MVK     4*4 - 2,B0
        MVKH    product,A4
||      MVKL    checksum,B4
        MVKH    checksum,B4
||      ZERO    A5
sum:    LDW     *A4++,A6
||      BDEC    sum,B0
        ROTL    A5,5,A5
        NOP     3
        ADD     A5,A6,A5
        RETNOP  B12,4
        STW     A5,*B4

inputs: .usect  ".far",2*4*4*K,8
checksum: .usect ".far",4,4
product: .usect ".far",4*4*4,8
