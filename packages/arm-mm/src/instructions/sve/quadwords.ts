// Permutes of 128-bit elements, and the 256-bit load, most of which serve the double-precision FMMLA.

import { Trap } from '@lanewise/toolkit';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmForm } from '../define.ts';
import { PARTS } from '../simd/shuffles.ts';
import { type Addressing, loadRepeated, PLUS_BYTES, plusElements } from './addressing.ts';
import { DOUBLEWORD, ELEMENTS, type Element, nonStreaming, sve2p1OrSme } from './define.ts';
import { list } from './operands.ts';
import { INTERLEAVINGS } from './permute.ts';
import { readPredicate } from './predicate-state.ts';
import { makeLanes, readZ, writeZ } from './vectors.ts';

const OCTAWORD_BYTES = 32;

export function requireOctaword(cpu: ArmCpu): void {
  if (cpu.z.bytes < OCTAWORD_BYTES)
    throw new Trap('illegal-instruction', 'it needs a vector of at least 256 bits');
}

const OPCODES: Readonly<Record<string, string>> = { zip: '00', uzp: '01', trn: '11' };

function permutes(): ArmForm[] {
  return INTERLEAVINGS.flatMap(({ name, summary, pick }) =>
    PARTS.map((part) =>
      nonStreaming(
        `${name}${part + 1} <Zd>.q, <Zn>.q, <Zm>.q`,
        `00000101 101 mmmmm 000 ${OPCODES[name]}${part} nnnnn ddddd`,
        {
          feature: 'f64mm',
          summary,
          run(cpu, fields) {
            requireOctaword(cpu);
            const halves = [fields.n, fields.m].flatMap((n) => readZ(cpu, n, DOUBLEWORD));
            const from = (e: number): number => 2 * pick(part)(e >> 1, halves.length / 4, fields) + (e % 2);
            writeZ(
              cpu,
              fields.d,
              DOUBLEWORD,
              makeLanes(cpu, DOUBLEWORD, (e) => halves[from(e)]),
            );
          },
        },
      ),
    ),
  );
}

function octawordLoads(element: Element): ArmForm[] {
  const form = (addressing: Addressing, bits: string): ArmForm =>
    nonStreaming(
      `ld1ro${element.letter} <list>, <Pg>/z, ${addressing.syntax}`,
      `1010010 ${element.size} 01 ${bits} ggg nnnnn ttttt`,
      {
        feature: 'f64mm',
        summary: 'Load the active elements of 256 bits, and repeat them through a vector',
        reserved: addressing.reserved,
        operands: { list: list('t', 1, element) },
        run(cpu, fields) {
          requireOctaword(cpu);
          loadRepeated(cpu, fields, element, addressing, OCTAWORD_BYTES);
        },
      },
    );
  return [form(PLUS_BYTES, '0 +-imm[8:5] 001'), form(plusElements(element.bytes), 'mmmmm 000')];
}

export function quadwordInstructions(): ArmForm[] {
  return [
    ...permutes(),
    ...ELEMENTS.flatMap(octawordLoads),
    sve2p1OrSme('revd <Zd>.q, <Pg>/m, <Zn>.q', '00000101 00 101110 100 ggg nnnnn ddddd', {
      summary: 'Swap the doublewords of each active quadword',
      run(cpu, { d, g, n }) {
        const active = readPredicate(cpu, g, DOUBLEWORD);
        const [old, halves] = [d, n].map((register) => readZ(cpu, register, DOUBLEWORD));
        writeZ(
          cpu,
          d,
          DOUBLEWORD,
          old.map((half, e) => (active[e & ~1] ? halves[e ^ 1] : half)),
        );
      },
    }),
  ];
}
