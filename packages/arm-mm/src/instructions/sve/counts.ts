import { type Fields, rangeOperand } from '@lanewise/toolkit';
import { i64 } from '@lanewise/toolkit/wasm';
import { type ArmForm, instruction } from '../define.ts';
import { ELEMENTS, type Element, sve } from './define.ts';
import { ALL, PATTERN, patternCount } from './patterns.ts';

const MULTIPLIER = rangeOperand({
  what: 'multiplier',
  min: 1,
  max: 16,
  toFields: (multiplier) => ({ imm: multiplier - 1 }),
  fromFields: ({ imm }) => imm + 1,
});

function elementCounts({ letter, size, bytes }: Element): ArmForm[] {
  const operands = `${letter} <Xd>{, <pattern>{, mul #<imm>}}`;
  const shared = { operands: { pattern: PATTERN, imm: MULTIPLIER }, defaults: { pattern: ALL } };
  const count = ({ pattern, imm }: Fields, vectorBytes: number): number =>
    patternCount(pattern, vectorBytes / bytes) * (imm + 1);
  const steps = [
    { name: 'inc', D: 0, sign: 1, summary: 'Increment' },
    { name: 'dec', D: 1, sign: -1, summary: 'Decrement' },
  ];
  return [
    sve(`cnt${operands}`, `00000100 ${size} 10 imm[3:0] 11100 0 pattern[4:0] ddddd`, {
      ...shared,
      summary: 'Set a register to a multiple of the element count',
      run: (cpu, fields) => cpu.setX(fields.d, BigInt(count(fields, cpu.z.bytes))),
      translate: (t, fields) => t.setX(fields.d, i64.const(count(fields, t.vectorBytes))),
    }),
    ...steps.map(({ name, D, sign, summary }) =>
      sve(`${name}${operands}`, `00000100 ${size} 11 imm[3:0] 11100 ${D} pattern[4:0] ddddd`, {
        ...shared,
        summary: `${summary} a register by a multiple of the element count`,
        run: (cpu, fields) => cpu.setX(fields.d, cpu.x(fields.d) + BigInt(sign * count(fields, cpu.z.bytes))),
        translate: (t, fields) =>
          t.setX(fields.d, i64.add(t.x(fields.d), sign * count(fields, t.vectorBytes))),
      }),
    ),
  ];
}

/** The `s` forms give the streaming length in either mode. */
function lengthArithmetic(isStreaming: boolean): ArmForm[] {
  const [s, bit, which] = isStreaming ? ['s', 1, 'streaming '] : ['', 0, ''];
  const define: typeof sve = isStreaming
    ? (syntax, bits, details) => instruction(syntax, bits, { ...details, feature: 'sme' })
    : sve;
  const adds = [
    { name: 'vl', op: 0, divisor: 1, what: 'vector' },
    { name: 'pl', op: 1, divisor: 8, what: 'predicate' },
  ];
  return [
    define(`rd${s}vl <Xd>, #<imm>`, `00000100 101 11111 0101${bit} +-imm[5:0] ddddd`, {
      summary: `Read a multiple of the ${which}vector length in bytes`,
      run: (cpu, { d, imm }) => cpu.setX(d, BigInt(imm * (isStreaming ? cpu.za : cpu.z).bytes)),
      translate: (t, { d, imm }) =>
        t.setX(d, i64.const(imm * (isStreaming ? t.config.svl / 8 : t.vectorBytes))),
    }),
    ...adds.map(({ name, op, divisor, what }) =>
      define(
        `add${s}${name} <Xd|SP>, <Xn|SP>, #<imm>`,
        `00000100 0${op}1 nnnnn 0101${bit} +-imm[5:0] ddddd`,
        {
          summary: `Add a multiple of the ${which}${what} length in bytes`,
          run(cpu, { d, n, imm }) {
            const { bytes } = isStreaming ? cpu.za : cpu.z;
            cpu.setXOrSp(d, cpu.xOrSp(n) + BigInt((imm * bytes) / divisor));
          },
          translate(t, { d, n, imm }) {
            const bytes = isStreaming ? t.config.svl / 8 : t.vectorBytes;
            t.setXOrSp(d, i64.add(t.xOrSp(n), (imm * bytes) / divisor));
          },
        },
      ),
    ),
  ];
}

export function countInstructions(): ArmForm[] {
  return [...ELEMENTS.flatMap(elementCounts), ...lengthArithmetic(false), ...lengthArithmetic(true)];
}
