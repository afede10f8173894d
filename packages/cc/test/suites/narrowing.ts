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
const COUNT = 32;

const lanesOf = (type) => 16 / ARRAYS[type].BYTES_PER_ELEMENT;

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

// Each body makes exactly one vector of results, since other lengths do not reach narrow_u.
const LOOP = 'for (int i = 0; i < LANES; i++) out[i] = in[i] > HIGH ? HIGH : in[i] < LOW ? LOW : in[i];';

const VECTORS = `
  typedef FROM wide __attribute__((ext_vector_type(LANES), aligned(1)));
  typedef TO narrow __attribute__((ext_vector_type(LANES), aligned(1)));
  wide raised = __builtin_elementwise_max(*(wide *)in, (wide)LOW);
  *(narrow *)out = __builtin_convertvector(__builtin_elementwise_min(raised, (wide)HIGH), narrow);`;

const INTRINSIC = `
  v128_t a = wasm_v128_load(in), b = wasm_v128_load(in + LANES / 2);
  wasm_v128_store(out, LANES == 16 ? wasm_u8x16_narrow_i16x8(a, b) : wasm_u16x8_narrow_i32x4(a, b));`;
const SIGNED_TO_UNSIGNED = CLAMPS.filter(([from, to]) => from.startsWith('int') && to.startsWith('uint'));

test.each([
  ['a loop in C', 'clamps.c', LOOP, CLAMPS],
  ['vector types in C++', 'clamps.cpp', VECTORS, CLAMPS],
  ['the intrinsics for signed lanes', 'clamps.c', INTRINSIC, SIGNED_TO_UNSIGNED],
])('clamps and narrows lanes whose top bit is set, with %s', async (_, name, body, clamps) => {
  const functions = clamps.map(([FROM, TO, LOW, HIGH], i) => {
    const words = { FROM, TO, LOW, HIGH, LANES: lanesOf(TO) };
    const text = `void clamp${i}(TO *__restrict out, FROM *in) { ${body} }`;
    return text.replace(/FROM|TO|LOW|HIGH|LANES/g, (word) => words[word]);
  });
  const headers = body === INTRINSIC ? ['stdint.h', 'wasm_simd128.h'] : ['stdint.h'];
  const text = [...headers.map((header) => `#include <${header}>`), ...functions].join('\n');
  const program = await compile({}, [{ name, text }]);
  expect(program.warnings).toEqual([]);
  const machine = program.createMachine();
  for (const [i, [from, to, low, high]] of clamps.entries()) {
    const input = ARRAYS[from].from({ length: COUNT }, (_, lane) => EDGES[lane % EDGES.length]);
    const results = [];
    for (let start = 0; start < COUNT; start += lanesOf(to)) {
      const output = machine.alloc(new ARRAYS[to](lanesOf(to)));
      machine.call(`clamp${i}`, output, machine.alloc(input.slice(start)));
      results.push(...output.read());
    }
    const expected = Array.from(input, (x) => Math.min(Math.max(x, low), high));
    expect.soft(results, `${from} to ${to}, from ${low} to ${high}`).toEqual(expected);
  }
});
