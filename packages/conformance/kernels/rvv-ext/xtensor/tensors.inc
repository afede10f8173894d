# Descriptors for tensors of one image. Rows, height and width are registers, and t6 must hold 1.

        .set    U8, 0
        .set    I8, 1
        .set    I16, 3
        .set    F32, 4
        .set    I32, 5
        .set    DENSE, 1
        .set    STRIDED, 3
        .set    HALF_UP, 5
        .set    FLOOR, 3

        .macro  shape configure, tensor, rows, height, width
        slli    t0, t6, 16
        or      t0, t0, \rows
        slli    t0, t0, 16
        or      t0, t0, \height
        slli    t0, t0, 16
        or      t0, t0, \width
        \configure \tensor, t0
        .endm

# Each tensor register has its own 8 KiB of every lane.
        .macro  local number, type, rows, height, width
        li      t0, \type << 59 | DENSE << 52 | (\number - 16) << 13
        cfgtr   ta\number, t0
        shape   cfgtr.shape, ta\number, \rows, \height, \width
        .endm

# Describes ga0. Its elements are `step` apart.
        .macro  global type, address, rows, height, width, step=1
        li      t0, \type << 59 | STRIDED << 52
        or      t0, t0, \address
        cfggt   ga0, t0
        shape   cfggt.shape, ga0, \rows, \height, \width
        li      t0, \step
        mul     t1, t0, \width
        slli    t2, t1, 32
        or      t0, t0, t2
        cfggt.hwstride ga0, t0
        mul     t1, t1, \height
        cfggt.ncstride ga0, t1
        .endm

        .macro  load number, type, address, rows, height, width, step=1
        local   \number, \type, \rows, \height, \width
        global  \type, \address, \rows, \height, \width, \step
        ls.ld   ta\number, ga0
        .endm

        .macro  store number, type, address, rows, height, width, step=1
        global  \type, \address, \rows, \height, \width, \step
        ls.st   ga0, ta\number
        .endm

# Sets a constant register to an int32.
        .macro  constant name, value
        li      t0, I32 << 59 | (\value) & 0xffffffff
        cfgcr   \name, t0
        .endm

        .macro  rounding mode
        li      t0, \mode
        cfg.round_mode t0
        .endm
