import { expect, test } from 'vitest';
import { compile } from '../../src/index.ts';

const ARRAYS = {
  uint8_t: Uint8Array,
  int8_t: Int8Array,
  uint16_t: Uint16Array,
  int16_t: Int16Array,
  uint32_t: Uint32Array,
  int32_t: Int32Array,
};

// biome-ignore format: a row for each width
const EDGES = [
  0, 1, 0x7f, 0x80, 0xff, 0x100, -0x80, -0x81,
  0x7fff, 0x8000, 0x8001, 0xffff, 0x10000, -0x8000, -0x8001,
  0x7fffffff, 0x80000000, 0x80000001, -1,
];
const COUNT = 64;

const CLAMPS = [
  ['uint16_t', 'uint8_t', 0, 0xff],
  ['uint32_t', 'uint16_t', 0, 0xffff],
  ['uint32_t', 'uint8_t', 0, 0xff],
  ['uint16_t', 'uint8_t', 16, 0xff],
  ['uint16_t', 'int8_t', 0, 0x7f],
  ['int16_t', 'uint8_t', 0, 0xff],
  ['int32_t', 'uint16_t', 0, 0xffff],
  ['int16_t', 'int8_t', -0x80, 0x7f],
  ['int32_t', 'int16_t', -0x8000, 0x7fff],
];

const LOOP = 'for (int i = 0; i < n; i++) out[i] = in[i] > HIGH ? HIGH : in[i] < LOW ? LOW : in[i];';

const VECTORS = `
  typedef FROM wide __attribute__((ext_vector_type(16), aligned(1)));
  typedef TO narrow __attribute__((ext_vector_type(16), aligned(1)));
  for (int i = 0; i < n / 16; i++) {
    wide raised = __builtin_elementwise_max(((wide *)in)[i], (wide)LOW);
    ((narrow *)out)[i] = __builtin_convertvector(__builtin_elementwise_min(raised, (wide)HIGH), narrow);
  }`;

const INTRINSIC = `
  const v128_t *wide = (v128_t *)in;
  for (int i = 0; i < n * sizeof *out / 16; i++)
    ((v128_t *)out)[i] = sizeof *out == 1 ? wasm_u8x16_narrow_i16x8(wide[2 * i], wide[2 * i + 1])
                                          : wasm_u16x8_narrow_i32x4(wide[2 * i], wide[2 * i + 1]);`;
const SIGNED_TO_UNSIGNED = CLAMPS.filter(([from, to]) => from.startsWith('int') && to.startsWith('uint'));

test.each([
  ['a loop in C', 'clamps.c', LOOP, CLAMPS],
  ['vector types in C++', 'clamps.cpp', VECTORS, CLAMPS],
  ['the intrinsics for signed lanes', 'clamps.c', INTRINSIC, SIGNED_TO_UNSIGNED],
])('clamps and narrows lanes whose top bit is set, with %s', async (_, name, body, clamps) => {
  const functions = clamps.map(([FROM, TO, LOW, HIGH], i) =>
    `void clamp${i}(TO *out, FROM *in, int n) { ${body} }`.replace(
      /FROM|TO|LOW|HIGH/g,
      (word) => ({ FROM, TO, LOW, HIGH })[word],
    ),
  );
  const text = ['#include <stdint.h>', '#include <wasm_simd128.h>', ...functions].join('\n');
  const program = await compile({}, [{ name, text }]);
  expect(program.warnings).toEqual([]);
  const machine = program.createMachine();
  for (const [i, [from, to, low, high]] of clamps.entries()) {
    const input = ARRAYS[from].from({ length: COUNT }, (_, lane) => EDGES[lane % EDGES.length]);
    const output = machine.alloc(new ARRAYS[to](COUNT));
    machine.call(`clamp${i}`, output, machine.alloc(input), COUNT);
    const expected = ARRAYS[to].from(input, (x) => Math.min(Math.max(x, low), high));
    expect.soft(output.read(), `${from} to ${to}, from ${low} to ${high}`).toEqual(expected);
  }
});
