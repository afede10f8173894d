// SVE2's instructions that mix the bottom (even) lanes of one vector with the top (odd) lanes of another.

import type { ArmForm } from '../define.ts';
import { ADD, SUBTRACT } from '../simd/rules/arithmetic.ts';
import { signed } from '../simd/rules/rule.ts';
import { DOUBLING_MULTIPLY_ADD, DOUBLING_MULTIPLY_SUBTRACT } from '../simd/rules/saturating.ts';
import { DOUBLEWORD, ELEMENTS, type Element, narrower, sve2, WIDE_ELEMENTS, WORD } from './define.ts';
import { laneWise } from './lane-wise.ts';
import { vectors } from './operands.ts';
import { integer } from './operations.ts';
import { widened, ZD, ZM, ZN } from './sources.ts';
import { readZ, writeZ } from './vectors.ts';

/** `part` is the half of Zn's lanes that is read. Zm gives the other. */
const LONG = [
  { name: 'saddlbt', top: '01000101', opcode: '100000', part: 0, rule: signed(ADD) },
  { name: 'ssublbt', top: '01000101', opcode: '100010', part: 0, rule: signed(SUBTRACT) },
  { name: 'ssubltb', top: '01000101', opcode: '100011', part: 1, rule: signed(SUBTRACT) },
  { name: 'sqdmlalbt', top: '01000100', opcode: '000010', part: 0, rule: DOUBLING_MULTIPLY_ADD },
  { name: 'sqdmlslbt', top: '01000100', opcode: '000011', part: 0, rule: DOUBLING_MULTIPLY_SUBTRACT },
];

function longForms(element: Element): ArmForm[] {
  return LONG.map(({ name, top, opcode, part, rule }) =>
    sve2(
      `${name} <Zd>.${element.T}, ${vectors(narrower(element), 'nm')}`,
      `${top} ${element.size} 0 mmmmm ${opcode} nnnnn ddddd`,
      laneWise(
        integer({ ...rule, summary: `${rule.summary} long (${part ? 'top and bottom' : 'bottom and top'})` }),
        element,
        [widened(ZN, 2, { part }), widened(ZM, 2, { part: 1 - part }), ZD],
      ),
    ),
  );
}

function exclusiveOrs(element: Element): ArmForm[] {
  return ['bt', 'tb'].map((suffix, part) =>
    sve2(
      `eor${suffix} ${vectors(element, 'dnm')}`,
      `01000101 ${element.size} 0 mmmmm 10010${part} nnnnn ddddd`,
      {
        summary: `Exclusive OR into the ${part ? 'odd' : 'even'} elements, with their neighbours in another vector`,
        run(cpu, { d, n, m }) {
          const [old, first, second] = [d, n, m].map((register) => readZ(cpu, register, element));
          writeZ(
            cpu,
            d,
            element,
            old.map((lane, e) => (e % 2 === part ? first[e] ^ second[e ^ 1] : lane)),
          );
        },
      },
    ),
  );
}

/** A sum takes an even lane, and its carry the odd lane above. */
function sumsWithCarry(element: Element): ArmForm[] {
  const { bits } = element;
  return ['adc', 'sbc'].flatMap((name, S) =>
    [0, 1].map((part) =>
      sve2(
        `${name}l${'bt'[part]} ${vectors(element, 'dnm')}`,
        `01000101 ${S}${Number(element === DOUBLEWORD)} 0 mmmmm 11010${part} nnnnn ddddd`,
        {
          summary: `${S ? 'Subtract' : 'Add'} with carry long (${part ? 'top' : 'bottom'})`,
          run(cpu, { d, n, m }) {
            const [sums, terms, carries] = [d, n, m].map((register) => readZ(cpu, register, element));
            for (let e = 0; e < sums.length; e += 2) {
              const term = S ? BigInt.asUintN(bits, ~terms[e + part]) : terms[e + part];
              sums[e] += term + (carries[e + 1] & 1n);
              sums[e + 1] = sums[e] >> BigInt(bits);
            }
            writeZ(cpu, d, element, sums);
          },
        },
      ),
    ),
  );
}

export function interleavedInstructions(): ArmForm[] {
  return [
    ...WIDE_ELEMENTS.flatMap(longForms),
    ...ELEMENTS.flatMap(exclusiveOrs),
    ...[WORD, DOUBLEWORD].flatMap(sumsWithCarry),
  ];
}
