# Adds the lane-wise product of v1 and v2 to v3, s1 times.
loop:
    vmac   v3, v1, v2
    csub_i s1, s1, c(1, 0)
    jrel   loop
