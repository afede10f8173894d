aarch64-linux-gnu-gcc -O1 -c gemm.c
seq 64 > a.csv
echo nop | lanewise-arm-mm run - --set x1:i8:8x8=1 --dump x1=b.npy
