import type { HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { accumulateEach } from './accumulate.ts';
import { pairOfForms, setEach, WORDS } from './forms.ts';
import { PARTS, type Part } from './layout.ts';
import { PART_BITS, pack, product } from './sc16.ts';
import { type Product, translateAccumulate, translateMultiply, translateOutput } from './simd/complex.ts';

interface Operation extends Product {
  readonly name: string;
  readonly funct6: string;
  /** Set if it only accumulates, and has no vd. */
  readonly fixedVd?: string;
}

// biome-ignore format: a table
const MULTIPLIES: readonly Operation[] = [
  { name: 'vdscmul',    funct6: '110010', conjugates: false, parts: PARTS },
  { name: 'vdscmulj',   funct6: '110011', conjugates: true,  parts: PARTS },
  { name: 'vdscmulr',   funct6: '111001', conjugates: false, parts: ['re'] },
  { name: 'vdscmuli',   funct6: '111010', conjugates: false, parts: ['im'] },
  { name: 'vdscmuljr',  funct6: '111011', conjugates: true,  parts: ['re'] },
  { name: 'vdscmulji',  funct6: '111100', conjugates: true,  parts: ['im'] },
];

// biome-ignore format: a table
const MACS: readonly Operation[] = [
  { name: 'vdscmac',    funct6: '110100', conjugates: false, parts: PARTS, fixedVd: '00000' },
  { name: 'vdscmacj',   funct6: '110100', conjugates: true,  parts: PARTS, fixedVd: '00001' },
  { name: 'vdscmaco',   funct6: '110110', conjugates: false, parts: PARTS },
  { name: 'vdscmacjo',  funct6: '111111', conjugates: true,  parts: PARTS },
  { name: 'vdscmacor',  funct6: '110111', conjugates: false, parts: ['re'] },
  { name: 'vdscmacoi',  funct6: '111000', conjugates: false, parts: ['im'] },
  { name: 'vdscmacjor', funct6: '111110', conjugates: true,  parts: ['re'] },
  { name: 'vdscmacjoi', funct6: '110101', conjugates: true,  parts: ['im'] },
];

function describe({ conjugates, parts }: Product): string {
  const whole = conjugates ? 'vs2 times the conjugate of vs1' : 'vs2 times vs1';
  if (parts.length === 2) return `the complex product ${whole}`;
  return `the ${parts[0] === 're' ? 'real' : 'imaginary'} part of ${whole}`;
}

/** Both parts make an SC16 element. One part alone has all 32 bits. */
function element(parts: readonly Part[], scaled: (part: Part, bits: number) => number): number {
  return parts.length === 2 ? pack(scaled('re', PART_BITS), scaled('im', PART_BITS)) : scaled(parts[0], 32);
}

function multiply(plan: Plan, operation: Operation): HartForm[] {
  return pairOfForms(plan, {
    ...operation,
    category: 'I',
    summary: `Round ${describe(operation)} by mulsft, and saturate`,
    widths: WORDS,
    run: (unit, fields, second) =>
      setEach(unit, fields, (index) => {
        const exact = product(unit.get(fields.vs2, index), second(index), operation.conjugates);
        return element(operation.parts, (part, bits) =>
          unit.scale(exact[part], unit.control('mulsft'), bits),
        );
      }),
    translate: (unit, fields, broadcasts) => translateMultiply(unit, fields, operation, broadcasts),
  });
}

function multiplyAccumulate(plan: Plan, operation: Operation): HartForm[] {
  const { conjugates, parts, fixedVd } = operation;
  const output = fixedVd ? '' : ', then output the sum, rounded by accsft, and clear it';
  return pairOfForms(plan, {
    ...operation,
    category: 'I',
    summary: `Accumulate ${describe(operation)}${output}`,
    widths: WORDS,
    writesOneRegister: true,
    run(unit, { vd, vs2, vm }, second) {
      const reached = accumulateEach(unit, vm, (index, lane) => {
        const exact = product(unit.get(vs2, index), second(index), conjugates);
        for (const part of parts) {
          const term = unit.round(exact[part], unit.productShifts[index]);
          unit.addToHalf(lane, part, BigInt(term));
        }
      });
      if (fixedVd) return;
      for (const lane of reached) {
        const sum = element(parts, (part, bits) =>
          unit.scale(unit.half(lane, part), unit.control('accsft'), bits),
        );
        unit.set(vd, lane, sum);
        for (const part of parts) unit.setHalf(lane, part, 0n);
      }
    },
    translate(unit, fields, broadcasts) {
      translateAccumulate(unit, fields, operation, broadcasts);
      if (!fixedVd) translateOutput(unit, fields, parts);
    },
  });
}

export function complexArithmetic(plan: Plan): HartForm[] {
  return [
    ...MULTIPLIES.flatMap((operation) => multiply(plan, operation)),
    ...MACS.flatMap((operation) => multiplyAccumulate(plan, operation)),
  ];
}
