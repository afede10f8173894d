import { countLeadingSignBits, roundToInteger, saturateSigned } from '@lanewise/numerics';
import { clamp, observer } from '@lanewise/numerics/internal';
import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { OP } from '../v/encoding.ts';
import { ANY_WIDTH, pairOfForms, setEach, WORDS, zvwInstruction } from './forms.ts';
import { PART_BITS, pack, unpack } from './sc16.ts';
import type { ZvwUnit } from './unit.ts';

interface Unary {
  readonly name: string;
  /** funct6 to funct3. */
  readonly bits: string;
  readonly widths: readonly number[];
  readonly summary: string;
  compute(a: number, unit: ZvwUnit): number;
}

/** A phase has 16 bits, and wraps after a whole turn. */
const TURN = 2 ** 16;
const Q15_ONE = 2 ** 15;

/** No sine comes within 2e-5 of a tie, so every host's `Math` gives the same bits. */
function phasor(phase: number): number {
  const angle = (2 * Math.PI * (phase & (TURN - 1))) / TURN;
  const toPart = (value: number): number =>
    clamp(roundToInteger(Q15_ONE * value, 'half-even'), -Q15_ONE, Q15_ONE - 1);
  return pack(toPart(Math.cos(angle)), toPart(Math.sin(angle)));
}

function conjugate(a: number, { vector }: ZvwUnit): number {
  const { re, im } = unpack(a);
  const negated = saturateSigned(-im, PART_BITS, vector);
  observer.active?.operands([re, im]);
  return pack(re, negated);
}

// biome-ignore format: a table
const UNARY: readonly Unary[] = [
  { name: 'vlsb',      bits: `010100 vm vs2 00000 ${OP.IVV}`, widths: ANY_WIDTH, summary: 'Count the leading sign bits, less one',
    compute: (a, { sew }) => countLeadingSignBits(a, sew) },
  { name: 'vconj',     bits: `111101 vm vs2 00000 ${OP.IVV}`, widths: WORDS, summary: 'Complex conjugate, saturating',
    compute: conjugate },
  { name: 'vcunpackr', bits: `010001 vm vs2 00000 ${OP.MVV}`, widths: WORDS, summary: 'Move the real part to the top of a word',
    compute: (a) => unpack(a).re << PART_BITS },
  { name: 'vcunpacki', bits: `010001 vm vs2 00001 ${OP.MVV}`, widths: WORDS, summary: 'Move the imaginary part to the top of a word',
    compute: (a) => unpack(a).im << PART_BITS },
  { name: 'vpharot',   bits: `001100 1  vs2 00000 ${OP.MVV}`, widths: WORDS, summary: 'cos + j sin of each phase, in 65536ths of a turn',
    compute: phasor },
];

export function elementwise(plan: Plan): HartForm[] {
  return [
    ...UNARY.map(({ name, bits, widths, summary, compute }) =>
      zvwInstruction(plan, `${name}.v <vd>, <vs2>`, `${bits} vd`, {
        summary,
        widths,
        run: (unit, fields) => setEach(unit, fields, (i) => compute(unit.get(fields.vs2, i), unit)),
      }),
    ),
    zvwInstruction(plan, 'vpharot.s <vd>, <rs1>', `001100 1 00000 rs1 ${OP.MVX} vd`, {
      summary: 'cos + j sin of a phase that starts at rs1[15:0] and steps by rs1[31:16]',
      widths: WORDS,
      run(unit, fields, hart) {
        const { re: start, im: step } = unpack(Number(hart.x(fields.rs1)));
        setEach(unit, fields, (i) => phasor(start + i * step));
      },
    }),
    zvwInstruction(plan, 'vcpack.vv <vd>, <vs2>, <vs1>', `101000 vm vs2 vs1 ${OP.MVV} vd`, {
      summary: 'Round words to their top halves, as the real (vs2) and imaginary (vs1) parts',
      widths: WORDS,
      run(unit, fields) {
        const top = (register: number, i: number): number =>
          unit.scale(unit.get(register, i), PART_BITS, PART_BITS);
        setEach(unit, fields, (i) => pack(top(fields.vs2, i), top(fields.vs1, i)));
      },
    }),
    ...pairOfForms(plan, {
      name: 'vdsmul',
      funct6: '111001',
      category: 'M',
      summary: 'Multiply, round by mulsft and saturate',
      widths: ANY_WIDTH,
      run(unit, fields, second) {
        const exact = (i: number): bigint => BigInt(unit.get(fields.vs2, i)) * BigInt(second(i));
        setEach(unit, fields, (i) => unit.scale(exact(i), unit.control('mulsft'), unit.sew));
      },
    }),
  ];
}
