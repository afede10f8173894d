// kernel(y, x, weights, h, w). Three bytes of a row make one sum of products.

        .macro  three_bytes to, from, offset
        ld.h    \to, (\from, \offset)
        ld.b    t9, (\from, \offset + 2)
        ins     \to, t9, 23, 16
        .endm

        .global kernel
kernel: ld.w    t0, (sp, 0)
        .irp    weights, t5, t6, t7
        three_bytes \weights, a2, 0
        addi    a2, 3
        .endr
row:    mov     t1, t0
pixel:  mov     t2, a1
        movi    t3, 0
        .irp    weights, t5, t6, t7
        three_bytes t4, t2, 0
        mulaca.s8 t4, t4, \weights
        addu    t3, t4
        addu    t2, t0
        addi    t2, 2
        .endr
        stbi.w  t3, (a0)
        addi    a1, 1
        bnezad  t1, pixel
        addi    a1, 2
        bnezad  a3, row
        rts
