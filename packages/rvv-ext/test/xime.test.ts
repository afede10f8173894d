import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import { assemble } from '../src/index.ts';
import { runner } from './support/snippets.ts';
import { times } from './support/states.ts';

// biome-ignore format: the manual's Table 1, as λ:L for elements of 8, 16, 32 and 64 bits
const TABLE_1 = {
  32:   ['2:1',                '',              '',        ''],
  64:   ['2:2',                '2:1',           '',        ''],
  128:  ['2:4 4:1',            '2:2',           '2:1',     ''],
  256:  ['2:8 4:2',            '2:4 4:1',       '2:2',     '2:1'],
  512:  ['2:16 4:4 8:1',       '2:8 4:2',       '2:4 4:1', '2:2'],
  1024: ['2:32 4:8 8:2',       '2:16 4:4 8:1',  '2:8 4:2', '2:4 4:1'],
  2048: ['2:64 4:16 8:4 16:1', '2:32 4:8 8:2',  '2:16 4:4 8:1', '2:8 4:2'],
};

describe.each(Object.entries(TABLE_1))('at VLEN %i', (vlen, cells) => {
  const isa = vlen === '32' ? 'rv32i_zve32x_xime' : 'rv64i_zve64x_xime';
  const runners = Object.fromEntries(
    cells[0].split(' ').map((pair) => {
      const lambda = Number.parseInt(pair, 10);
      return [lambda, runner({ isa, vlen: Number(vlen), lambda })];
    }),
  );
  const pairs = cells.flatMap((cell, i) =>
    cell
      .split(' ')
      .filter(Boolean)
      .map((pair) => [8 << i, ...pair.split(':').map(Number)]),
  );

  test.each(pairs)('e%i with λ %i and L %i multiplies a section in memory exactly', (sew, lambda, tiles) => {
    const random = new Random(sew * lambda);
    const width = lambda * tiles;
    const [a, b, c] = times(3, () => times(lambda * width, () => random.bits(sew)));
    const data = (name, values) => `${name}: .${sew === 8 ? '' : sew / 8}byte ${values.join()}`;
    const machine = runners[lambda](`vsetvli t0, zero, e${sew}, m1; mlambda s0; mtiles s1
      li t1, ${width}; addi t2, s1, -1
      la a0, a; mload v1, (a0), t1, 1, 1
      la a0, b; mload v2, (a0), t1, 1, 1
      la a0, c; mload v3, (a0), t1, 1, 1
      mgemmx.i v3, v1, v2, t2
      mstore v3, (a0), t1, 1, 1
      .data; ${data('a', a)}; ${data('b', b)}; ${data('c', c)}`);
    expect(['s0', 's1'].map((name) => Number(machine.registers.get(name)))).toEqual([lambda, tiles]);
    const expected = c.map((start, at) => {
      const lastTile = Math.floor(at / width) * width + width - lambda;
      const products = times(lambda, (k) => a[lastTile + k] * b[k * width + (at % width)]);
      return BigInt.asUintN(
        sew,
        products.reduce((sum, product) => sum + product, start),
      );
    });
    const Lanes = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array }[sew];
    const { buffer } = machine.memory.read(machine.addressOf('c'), Number(vlen) / 8);
    expect([...new Lanes(buffer)].map(BigInt)).toEqual(expected);
  });

  test('a dash in the table is illegal', () => {
    for (const [i, cell] of cells.entries()) {
      const query = () => runners[2](`vsetvli t0, zero, e${8 << i}, m1; mlambda a0`);
      if (cell) expect(query).not.toThrow();
      else expect(query).toThrow(/too short for a 2 × 2 tile|vill is set/);
    }
  });
});

describe('an illegal instruction says why', () => {
  const run = runner({ isa: 'rv64gcv_xime', vlen: 512 });
  // biome-ignore format: a table
  test.each([
    ['e8, m1',   'mgemm.f v0, v1, v2',                  'SEW is 8, but .f needs 16 or 32 or 64'],
    ['e8, mf2',  'mgemm.i v0, v1, v2',                  'LMUL is 1/2'],
    ['e8, m2',   'mgemm.i v0, v2, v5',                  'v5 does not start a group of 2 registers'],
    ['e8, m1',   'mload v4, (sp), zero, 2, 4',          'v4 does not start a group of 8 registers'],
    ['e16, m1',  'mload.a4 v0, (sp), zero, 1, 1',       'would have only 4 bits'],
    ['e32, m2',  'mgemmx.fw v0, v2, v4, zero',          'LMUL is 2, but .fw needs 1'],
    ['e64, m1',  'li a0, 2; mgemmx.f v0, v1, v2, a0',   'the tile index is 2, but A has only 2 tiles'],
    ['e64, m1',  'li a0, 8; mgemmx.fq v0, v1, v2, a0',  'the tile index is 8, but A has only 8 tiles'],
    ['e64, m1',  'li a0, 3; mgemmx.fw v0, v1, v2, a0',  'needs an even one'],
    ['e32, m1',  'fsrmi 6; mgemm.fmin v0, v1, v2',      'frm is 6'],
    ['e8, m1',   'csrwi vstart, 1; mtiles a0',          'vstart is 1'],
    ['e64, mf8', 'mlambda a0',                          'vtype.vill is set'],
    ['e8, m1',   'li t0, 0x600; csrc mstatus, t0; msetlim a0, a1', 'mstatus.VS is Off'],
    ['e8, m1',   '.word 0x1e00007b',                    'a group of 8 × 8'],
  ])('%s: %s', (vtype, text, reason) => {
    expect(() => run(`vsetvli t0, zero, ${vtype}; ${text}`)).toThrow(reason);
  });

  test('a hart without xime names it', () => {
    expect(() => runner({ isa: 'rv64gcv' })('.word 0x0000207b')).toThrow(
      "'mgemm.i v0, v0, v0', which needs the extension 'xime'",
    );
  });
});

test('a group multiplier is 1, 2, 4 or 8', () => {
  expect(() => assemble('mload v0, (a0), a1, 3, 1', { isa: 'rv64gcv_xime' })).toThrow(
    'RMUL must be 1, 2, 4 or 8, not 3',
  );
});
