# Rounds half-up to Q15 and saturates: adds half of the last place, and scales 1.0 up to the limit
# of Q32.32. The top 16 bits of each part are then the result.
        .macro  narrow value
        cadd_i  \value, \value, c(0.0000152587890625, 0.0000152587890625)
        cscale_i \value, \value, 65536
        cscale_i \value, \value, 32768
        .endm
