// Runs one dgemm binary on every binary64 geometry of IME Option C, and measures how many multiply-adds
// it does for each element of A and B that it loads. The manual predicts 4λL / (1 + L).
//
//   node dgemm.js
import { readFileSync } from 'node:fs';
import { assemble, createMachine } from '@lanewise/rvv-ext';

const isa = 'rv64gcv_xime';
const program = assemble(readFileSync(new URL('dgemm.s', import.meta.url), 'utf8'), { isa });
const [alpha, beta] = [0.5, -2];

/** Small integers, so that every order of summing gives the same doubles. */
const matrix = (count, seed) => Float64Array.from({ length: count }, (_, i) => ((i * seed) % 17) - 8);

function runDgemm(machine, m, n, k, watch) {
  const [a, b, c] = [matrix(m * k, 3), matrix(k * n, 5), matrix(m * n, 7)];
  machine.load(program);
  const buffers = [a, b, c].map((values) => machine.alloc(values));
  const stopWatching = watch?.(buffers[2].address, c.byteLength);
  machine.call('dgemm', m, n, k, { f64: alpha }, buffers[0], buffers[1], { f64: beta }, buffers[2]);
  stopWatching?.();
  return buffers[2].read().every((value, at) => {
    let sum = 0;
    for (let s = 0; s < k; s++) sum += a[Math.floor(at / n) * k + s] * b[s * n + (at % n)];
    return value === alpha * sum + beta * c[at];
  });
}

// biome-ignore format: a table
const GEOMETRIES = [[256, 2], [512, 2], [1024, 2], [1024, 4], [2048, 2], [2048, 4]];

for (const [vlen, lambda] of GEOMETRIES) {
  const machine = createMachine({ isa, vlen, lambda });
  const tiles = vlen / (64 * lambda ** 2);
  let multiplyAdds = 0;
  let loaded = 0;
  let isLoading = false;
  const count = (startOfC, bytesOfC) =>
    machine.addHooks({
      before({ mnemonic }) {
        isLoading = mnemonic === 'mload';
        if (mnemonic === 'mgemmx.f') multiplyAdds += lambda ** 3 * tiles;
      },
      memory({ address, size }) {
        const isInC = address >= startOfC && address < startOfC + bytesOfC;
        if (isLoading && !isInC) loaded += size / 8;
      },
    });
  // First with ragged edges, and then with whole panels, as the manual's formula assumes.
  const isRight =
    runDgemm(machine, 19, 21, 11) && runDgemm(machine, 4 * lambda, 4 * lambda * tiles, 16, count);
  console.log(
    `VLEN ${vlen}, λ ${lambda}, L ${tiles}: ${isRight ? 'right' : 'WRONG'}, ` +
      `${(multiplyAdds / loaded).toFixed(4)} multiply-adds per element loaded`,
  );
}
