import { saturateSigned, saturateSignedBig, shiftRight, shiftRightBig } from '@lanewise/numerics';
import { observer, observing } from '@lanewise/numerics/internal';
import { illegal } from '../../cpu.ts';
import { alias, type HartForm, INPUT_ONLY, instruction } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { illegalWhenOff, zve32x } from '../v/index.ts';
import { pairOfForms, setEach, WORDS } from './forms.ts';
import { FUNCTIONS, type NonlinearFunction, SEGMENTS_IN_GROUP, SEGMENTS_SHIFT } from './functions.ts';
import { zvw } from './index.ts';
import { SHIFT_MASK, TABLE } from './layout.ts';
import type { ZvwUnit } from './unit.ts';

function chosenFunction(unit: ZvwUnit): NonlinearFunction {
  const id = unit.control('vnlcr') % 2 ** SEGMENTS_SHIFT;
  if (id < FUNCTIONS.length) return FUNCTIONS[id];
  throw illegal(`vnlcr asks for function ${id}, but the last is ${FUNCTIONS.length - 1}`);
}

/** The table's straight line at `x`, or undefined if `x` is below every segment. */
function fittedValue(unit: ZvwUnit, x: number): number | undefined {
  const { table } = unit;
  const segments = SEGMENTS_IN_GROUP * ((unit.control('vnlcr') >> SEGMENTS_SHIFT) + 1);
  let segment = -1;
  for (let k = 0; k < segments; k++) if (table[TABLE.starts + k] <= x) segment++;
  if (segment < 0) return undefined;

  const [lineBits, resultBits, inputBits] = [0, 1, 2].map((i) => table[TABLE.fractionBits + i] & SHIFT_MASK);
  const rise = shiftRightBig(BigInt(table[TABLE.slopes + segment]) * BigInt(x), inputBits, 'half-up');
  const line = Number(saturateSignedBig(rise + BigInt(table[TABLE.intercepts + segment]), 32));
  return saturateSigned(shiftRight(line, lineBits - resultBits, 'floor'), 32);
}

const LOAD_TABLE = '000000 1 11000 rs1 110 00000 0000111';

export function nonlinear(plan: Plan): HartForm[] {
  return [
    instruction('vlnlp.s (<rs1>)', LOAD_TABLE, {
      summary: "Load the non-linear unit's table of 256 bytes",
      illegalIn: illegalWhenOff(plan.layoutOf(zve32x)),
      run(hart, { rs1 }) {
        const { table, vector } = hart.stateOf(zvw);
        const from = hart.locate(hart.address(rs1), table.byteLength, 'read');
        hart.memory.linear.copyWithin(table.byteOffset, from, from + table.byteLength);
        vector.vstart = 0;
      },
    }),
    alias('vlnlp.s 0(<rs1>)', LOAD_TABLE, INPUT_ONLY),
    ...pairOfForms(plan, {
      name: 'vnle',
      funct6: '101100',
      category: 'M',
      summary: 'The fraction bits that vnlm gives the function of vs2 / 2^vs1',
      widths: WORDS,
      run(unit, fields, second) {
        const { reduce, fractionBits } = chosenFunction(unit);
        // Only the exponent is used, and that never saturates.
        observing(undefined, () =>
          setEach(unit, fields, (i) => fractionBits(reduce(unit.get(fields.vs2, i), second(i) & SHIFT_MASK))),
        );
      },
    }),
    ...pairOfForms(plan, {
      name: 'vnlm',
      funct6: '101110',
      category: 'M',
      summary: 'The mantissa of the function in vnlcr, of vs2 / 2^vs1',
      widths: WORDS,
      run(unit, fields, second) {
        const { reduce, mantissa } = chosenFunction(unit);
        setEach(unit, fields, (i) => {
          const input = reduce(unit.get(fields.vs2, i), second(i) & SHIFT_MASK);
          const fitted = fittedValue(unit, input.x);
          const result = fitted === undefined ? unit.get(fields.vd, i) : mantissa(fitted, input);
          observer.active?.operands([unit.get(fields.vs2, i), second(i) & SHIFT_MASK]);
          return result;
        });
      },
    }),
  ];
}
