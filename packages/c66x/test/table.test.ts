import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { assemble, decode, disassemble } from '../src/index.ts';
import { instructionTable } from '../src/instructions/index.ts';
import { bytesOf, ORIGIN, sample } from './support.ts';

const table = instructionTable();
const textOf = (code: Uint8Array) => disassemble(code).map(({ text }) => text);
const exactly = (code: Uint8Array) =>
  assemble(
    disassemble(code)
      .map(({ exactText, text }) => `\t${exactText ?? text}`)
      .join('\n'),
  ).code;

/** A fetch packet whose first word holds two halfwords. */
function compact(low: number, high: number, headerBits = 0) {
  return bytesOf(low | (high << 16), 0, 0, 0, 0, 0, 0, 0xe020_0000 | headerBits);
}

const NOP = 0x0c6e;
const [RS, BR, SAT] = [1 << 19, 1 << 15, 1 << 14];

test('no two encodings overlap', () => {
  expect(() => table.verify()).not.toThrow();
});

test('the text of every form assembles to the same instruction', () => {
  const random = new Random('table');
  for (const entry of table.instructions) {
    const text = decode(bytesOf(sample(entry, random).word))?.text as string;
    const again = decode(assemble(`\t${text}`).code);
    expect(again?.text, entry.syntax).toBe(text);
  }
});

test('an unknown word is data, and what follows is still read', () => {
  expect(textOf(Uint8Array.of(...bytesOf(0xf000_0078, 0x0200_a358), 0x34, 0x12, 0x56))).toEqual([
    '.word 0xf0000078',
    'MVK .L1 0,A4',
    '.half 0x1234',
    '.byte 0x56',
  ]);
});

test('the bars go on the instruction that joins the one before', () => {
  expect(textOf(bytesOf(0x0200_a359, 0x0200_a35a))).toEqual(['MVK .L1 0,A4', '|| MVK .L2 0,B4']);
});

test.each([
  [0x8346, 0, 'MV .L1 A6,A4'],
  // RS moves the 3-bit register field, but not the 5-bit one or a comparison's result.
  [0x8346, RS, 'MV .L1 A22,A4'],
  [0x85e8, RS, 'CMPEQ .L1 A20,A19,A0'],
  [0x83c1, 0, 'ADD .L2 B4,B7,B4'],
  [0x83c1, SAT, 'SADD .L2 B4,B7,B4'],
  [0x229e, 0, 'MPY .M1 A1,A5,A0'],
  [0x26fe, SAT, 'SMPYHL .M1 A1,A5,A2'],
  [0x824a, 0, 'ADD .S1 A4,A4,A4'],
  [0x670a, BR, 'BNOP .S1 $+0x38,3'],
  [0xfc1b, BR, 'CALLP .S2 $-0x40,B3'],
  [0x5baa, BR, '[A0] BNOP .S1 $-0x24,2'],
  [0x8577, 0, 'STDW .D2T1 A11:A10,*B15--[1]'],
  [0x0e3c, 0, 'LDBU .D1T1 *A4++[1],A3'],
  [0x0e3c, 3 << 16, 'LDH .D1T1 *A4++[1],A3'],
  [0xb45d, 4 << 16, 'LDNDW .D2T2 *+B4(B5),B5:B4'],
  [0x8f66, 0, '[A0] SPLOOPD 7'],
  [0xac66, 0, 'SPMASK D2'],
  [0x1c67, 0, 'SPKERNEL 1,0'],
])('compact %d, with header bits %d, is %s', (half, header, text) => {
  expect(textOf(compact(half, NOP, header))[0]).toBe(text);
});

test('in a packet with a header, BNOP counts halfwords', () => {
  const bnop = 0x0003_6120;
  expect(decode(bytesOf(bnop, 0, 0, 0, 0, 0, 0, 0))?.target).toBe(ORIGIN + 12);
  expect(decode(bytesOf(bnop, 0, 0, 0, 0, 0, 0, 0xe000_0000))?.target).toBe(ORIGIN + 6);
});

test('an execute packet goes on past a header', () => {
  const lines = textOf(bytesOf(0, 0, 0, 0, 0, 0, 0x0200_a359, 0xe000_0000, 0x0200_a35a));
  expect(lines.slice(-2)).toEqual(['.word 0xe0000000 ; fetch packet header', '|| MVK .L2 0,B4']);
});

test('any bytes come back from their exact text', () => {
  const random = new Random('bytes');
  const words = Array.from({ length: 400 }, (_, index) => {
    const word = random.chance(0.8)
      ? sample(random.pick(table.instructions), random).word | Number(random.chance(0.3))
      : random.uint32();
    return index % 32 === 7 ? 0xe000_0000 | (random.uint32() >>> 4) : word;
  });
  const code = bytesOf(...words);
  expect(exactly(code)).toEqual(code);
});
