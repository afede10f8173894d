// Calls gemm.s on a ck805, and checks it against plain JavaScript.
import { readFileSync } from 'node:fs';
import { assemble, createMachine } from '@lanewise/xuantie';

const [m, n, k] = [5, 7, 43];
const a = Int8Array.from({ length: m * k }, (_, i) => 37 * i);
const b = Int8Array.from({ length: n * k }, (_, i) => 101 * i + 3);

const machine = createMachine({ cpu: 'ck805' });
machine.load(assemble(readFileSync(new URL('gemm.s', import.meta.url)), { cpu: 'ck805' }));
const c = machine.alloc(new Int32Array(m * n));
machine.call('gemm', c, machine.alloc(a), machine.alloc(b), m, n, k);

const expected = (row, column) =>
  a.subarray(row * k, (row + 1) * k).reduce((sum, x, i) => sum + x * b[column * k + i], 0);
const matching = c.read().filter((value, i) => value === expected(Math.floor(i / n), i % n)).length;
console.log(`${matching} of ${m * n} elements match`);
