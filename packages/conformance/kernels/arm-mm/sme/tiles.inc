// Goes through c a tile at a time, with `multiply` summing into ZA0. x0 to x5 are c, a, b, m, n and k.
// `multiply` finds the tile's first column in x9, its rows in x7 and its columns in x8. x6 is the side of a tile.
        .macro  for_each_tile multiply, element_shift
        smstart
        cntw    x6
        ptrue   p2.b
1:      cmp     x3, x6
        csel    x7, x3, x6, lo
        mov     x9, #0
2:      sub     x8, x4, x9
        cmp     x8, x6
        csel    x8, x8, x6, lo
        whilelo p1.s, xzr, x8
        zero    {za}
        \multiply
        mov     x14, x0
        mov     w12, #0
3:      st1w    {za0h.s[w12, 0]}, p1, [x14, x9, lsl #2]
        add     x14, x14, x4, lsl #2
        add     w12, w12, #1
        cmp     x12, x7
        b.lo    3b
        add     x9, x9, x6
        cmp     x9, x4
        b.lo    2b
        mov     x0, x14
        mul     x14, x7, x5
        add     x1, x1, x14, lsl #\element_shift
        subs    x3, x3, x7
        b.ne    1b
        smstop
        .endm

// Copies the bytes that p0 selects, from offset x10 of `count` rows, into the rows of a tile.
// Its columns are then the operands of outer products.
        .macro  load_rows tile, from, stride, count
        add     x14, \from, x10
        mov     w12, #0
4:      ld1b    {z0.b}, p0/z, [x14]
        mova    \tile\()h.s[w12, 0], p2/m, z0.s
        add     x14, x14, \stride
        add     w12, w12, #1
        cmp     x12, \count
        b.lo    4b
        .endm
