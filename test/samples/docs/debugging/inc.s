// inc(words, count) adds 1 to each word, but assumes that a vector holds four.
inc:    mov     x2, #0
1:      whilelt p0.s, x2, x1
        ld1w    {z0.s}, p0/z, [x0, x2, lsl #2]
        add     z0.s, z0.s, #1
        st1w    {z0.s}, p0, [x0, x2, lsl #2]
        add     x2, x2, #4
        cmp     x2, x1
        b.lt    1b
        ret
