// Sets t9 to the lesser of `left` and `lanes`, and takes that from `left`.
        .macro  strip left, lanes
        movi    t9, \lanes
        cmplt   \left, t9
        movt    t9, \left
        subu    \left, t9
        .endm
