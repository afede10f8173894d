// Runs an int8 GEMM on USMMLA, and checks every result against plain arithmetic.
import { readFileSync } from 'node:fs';
import { assemble, createMachine } from '@lanewise/arm-mm';

const [rows, columns, depth] = [128, 192, 256];
const a = Uint8Array.from({ length: rows * depth }, (_, i) => (i * i * 7 + 200) % 257);
const b = Int8Array.from({ length: columns * depth }, (_, i) => (i * i * 3 + i) % 251);

const machine = createMachine();
machine.load(assemble(readFileSync(new URL('gemm.s', import.meta.url)), { fileName: 'gemm.s' }));
const c = machine.alloc(new Int32Array(rows * columns));
machine.call('gemm', machine.alloc(a), machine.alloc(b), c, rows, columns, depth);

function expected(index) {
  const [row, column] = [Math.floor(index / columns), index % columns];
  let sum = 0;
  for (let k = 0; k < depth; k++) sum += a[row * depth + k] * b[column * depth + k];
  return sum;
}

const right = c.read().filter((value, index) => value === expected(index)).length;
console.log(
  `${rows}x${columns}x${depth} uint8 by int8 GEMM in ${machine.statistics.instructions} instructions`,
);
console.log(`${right} of ${rows * columns} results equal plain arithmetic`);
process.exitCode = right === rows * columns ? 0 : 1;
