import { TYPE_CODES } from '@lanewise/toolkit/internal';
import { expect, test } from 'vitest';
import { Writer } from './bytes.ts';
import { encodeFunction } from './code.ts';
import { localGet } from './instruction.ts';
import { MISC, OP, SIMD, shapeOf } from './opcodes.ts';

const TYPES = Object.keys(TYPE_CODES);

/** Numbers in the SIMD range that the specification leaves unassigned. */
const SIMD_GAPS = [
  0x9a, 0xa2, 0xa5, 0xa6, 0xaf, 0xb0, 0xb2, 0xb3, 0xb4, 0xbb, 0xc2, 0xc5, 0xc6, 0xcf, 0xd0, 0xd2, 0xd3, 0xd4,
  0xe2, 0xee,
];

function tuples(length) {
  return length === 0 ? [[]] : tuples(length - 1).flatMap((rest) => TYPES.map((type) => [...rest, type]));
}

function validates(parameters, result, instruction) {
  const code = [...parameters.map((_, i) => localGet(i)), instruction];
  const body = encodeFunction({ signature: { parameters }, locals: parameters, code }, () => {});
  const vector = (types) => [types.length, ...types.map((type) => TYPE_CODES[type])];
  const writer = new Writer();
  writer.append([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]);
  const sections = [
    [1, [1, 0x60, ...vector(parameters), ...vector(result ? [result] : [])]],
    [3, [1, 0]],
    [5, [1, 0, 1]],
    [6, [1, TYPE_CODES.i32, 1, OP.i32Const, 0, OP.end]],
    [10, [1, body.length, ...body]],
  ];
  for (const [id, contents] of sections) {
    writer.byte(id);
    writer.sized(contents);
  }
  return WebAssembly.validate(writer.bytes);
}

test("every instruction has the shape that the engine's validator gives it", () => {
  const range = (first, count) => Array.from({ length: count }, (_, i) => first + i);
  const simd = range(0, 256).filter((number) => !SIMD_GAPS.includes(number));
  const opcodes = [...range(0x28, 0xc5 - 0x28), ...range(MISC, 8), MISC + 10, MISC + 11];
  opcodes.push(OP.drop, OP.localSet, OP.globalSet, ...simd.map((number) => SIMD + number));

  const wrong = opcodes.filter((opcode) => {
    const { pops, result, stored, accessesMemory, trailingBytes = 0 } = shapeOf(opcode);
    const hasNumber = [OP.localSet, OP.globalSet, OP.i32Const, OP.i64Const].includes(opcode);
    const immediates = new Uint8Array((accessesMemory ? 2 : 0) + trailingBytes + (hasNumber ? 1 : 0));
    const candidates = accessesMemory ? [stored ? ['i32', stored] : ['i32']] : tuples(pops);
    return !candidates.some(
      (types) => types.length === pops && validates(types, result, { opcode, immediates }),
    );
  });
  expect(wrong.map((opcode) => opcode.toString(16))).toEqual([]);
});
