# int dot(const int8_t *a, const int8_t *b, size_t count), for a count that is a multiple of 4.
#
#   lanewise-rvv-ext run --extension xdot.js dot.s      exits with 57

        .global main, dot
main:   la      a0, left
        la      a1, right
        li      a2, 8
dot:    dot.clear
1:      lw      t0, (a0)
        lw      t1, (a1)
        dot.acc t0, t1
        addi    a0, a0, 4
        addi    a1, a1, 4
        addi    a2, a2, -4
        bnez    a2, 1b
        dot.take a0
        ret

        .data
left:   .byte   1, 2, 3, 4, -5, 6, 7, 8
right:  .byte   8, 7, 6, 5, 4, 3, 1, -1
