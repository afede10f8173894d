import { countLeadingSignBitsBig, countLeadingZerosBig, reverseBitsBig } from '@lanewise/numerics';
import type { ArmTranslator, Integer } from '../../translator.ts';
import { type ArmForm, alias, binary, INPUT_ONLY, instruction } from '../define.ts';
import { SHIFTS } from './second-operand.ts';
import { WIDTHS, type Width } from './widths.ts';

function variableShifts({ R, sf, bits, ops }: Width): ArmForm[] {
  return SHIFTS.flatMap(({ name, wasm, apply }, op2) => {
    const registers = `<${R}d>, <${R}n>, <${R}m>`;
    const pattern = `${sf} 00 11010110 mmmmm 0010 ${binary(op2, 2)} nnnnn ddddd`;
    return [
      instruction(`${name}v ${registers}`, pattern, {
        summary: `Shift (${name}) by a register, modulo the width`,
        run: (cpu, { d, n, m }) => cpu.setX(d, apply(cpu.x(n, bits), Number(cpu.x(m, 8)) % bits, bits), bits),
        translate: (t, { d, n, m }) => t.setX(d, ops[wasm](t.r(n, bits), t.r(m, bits))),
      }),
      alias(`${name} ${registers}`, pattern),
    ];
  });
}

function reverseBytes(value: bigint, containerBits: number, bits: number): bigint {
  let result = 0n;
  for (let bit = 0; bit < bits; bit += 8) {
    const byte = (value >> BigInt(bit)) & 0xffn;
    result |= byte << BigInt(bit ^ (containerBits - 8));
  }
  return result;
}

/** Reverses the units in each container by swapping neighbours, then pairs, and so on. */
function translateReverse(
  t: ArmTranslator,
  n: number,
  { bits, ops }: Width,
  unit: number,
  container: number,
): Integer {
  const value = t.let(t.r(n, bits));
  for (let size = unit; size < container; size *= 2) {
    const lowHalves = (2n ** 64n - 1n) / (2n ** BigInt(size) + 1n);
    t.set(value, ops.or(ops.shl(ops.and(value, lowHalves), size), ops.and(ops.shrU(value, size), lowHalves)));
  }
  return value;
}

function oneSource(width: Width): ArmForm[] {
  const { R, sf, bits, ops } = width;
  const registers = `<${R}d>, <${R}n>`;
  const pattern = (opcode: number): string => `${sf} 10 11010110 00000 ${binary(opcode, 6)} nnnnn ddddd`;
  const byteReversals = [16, 32, 64].filter((container) => container <= bits);
  return [
    instruction(`rbit ${registers}`, pattern(0), {
      summary: 'Reverse bits',
      run: (cpu, { d, n }) => cpu.setX(d, reverseBitsBig(cpu.x(n, bits), bits)),
      translate: (t, { d, n }) => t.setX(d, translateReverse(t, n, width, 1, bits)),
    }),
    ...byteReversals.map((container, index) =>
      instruction(`rev${container === bits ? '' : container} ${registers}`, pattern(1 + index), {
        summary: `Reverse the bytes in each ${container} bits`,
        run: (cpu, { d, n }) => cpu.setX(d, reverseBytes(cpu.x(n), container, bits)),
        translate: (t, { d, n }) => t.setX(d, translateReverse(t, n, width, 8, container)),
      }),
    ),
    ...(bits === 64 ? [alias(`rev64 ${registers}`, pattern(3), INPUT_ONLY)] : []),
    instruction(`clz ${registers}`, pattern(4), {
      summary: 'Count leading zeros',
      run: (cpu, { d, n }) => cpu.setX(d, BigInt(countLeadingZerosBig(cpu.x(n, bits), bits))),
      translate: (t, { d, n }) => t.setX(d, ops.clz(t.r(n, bits))),
    }),
    instruction(`cls ${registers}`, pattern(5), {
      summary: 'Count leading sign bits',
      run: (cpu, { d, n }) => cpu.setX(d, BigInt(countLeadingSignBitsBig(cpu.signedX(n, bits), bits))),
      translate(t, { d, n }) {
        const value = t.r(n, bits);
        t.setX(d, ops.sub(ops.clz(ops.xor(value, ops.shrS(value, bits - 1))), 1));
      },
    }),
  ];
}

/** The polynomials are bit-reversed, as the checksum is. */
const CHECKSUMS = [
  { name: 'crc32', C: 0, polynomial: 0xedb88320, summary: 'CRC-32' },
  { name: 'crc32c', C: 1, polynomial: 0x82f63b78, summary: 'CRC-32C' },
];

function checksums(): ArmForm[] {
  return CHECKSUMS.flatMap(({ name, C, polynomial, summary }) =>
    ['b', 'h', 'w', 'x'].map((letter, sz) => {
      const [sf, R] = letter === 'x' ? [1, 'X'] : [0, 'W'];
      const pattern = `${sf} 00 11010110 mmmmm 010 ${C} ${binary(sz, 2)} nnnnn ddddd`;
      return instruction(`${name}${letter} <Wd>, <Wn>, <${R}m>`, pattern, {
        feature: 'crc',
        summary: `${summary} checksum of ${8 << sz} bits`,
        run(cpu, { d, n, m }) {
          let crc = Number(cpu.x(n, 32));
          for (let byte = 0; byte < 1 << sz; byte++) {
            crc ^= Number((cpu.x(m) >> BigInt(8 * byte)) & 0xffn);
            for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
          }
          cpu.setX(d, BigInt(crc), 32);
        },
      });
    }),
  );
}

export function bitInstructions(): ArmForm[] {
  return [...WIDTHS.flatMap(variableShifts), ...WIDTHS.flatMap(oneSource), ...checksums()];
}
