import type { Fields } from '@lanewise/toolkit/isa';
import { OP, OP_V } from './encoding.ts';
import { MASK, type Rules } from './rules.ts';

/** What the manual's listing says about an operation on vs2 and one more operand. */
export interface BinaryRow {
  readonly name: string;
  readonly funct6: string;
  /**
   * Its suffixes, such as `vv vx vi`. A first letter `w` makes vs2 twice as wide as SEW, a last letter
   * `m` makes v0 an operand, and a single letter means that there is no vs2.
   */
  readonly forms: string;
  readonly summary: string;
  /** The result is SEW bits wide, unless this says otherwise. */
  readonly result?: 'wide' | 'mask';
  /** vd is also a source, and vs2 is written last. */
  readonly accumulates?: boolean;
  readonly hasUnsignedImmediate?: boolean;
}

/** In bits. */
export interface Widths {
  readonly result: number;
  readonly vs2: number;
  readonly widest: number;
}

type Source = 'v' | 'x' | 'i' | 'f';

/** One of a row's instructions. */
export interface BinaryForm {
  readonly syntax: string;
  readonly bits: string;
  readonly source: Source;
  readonly readsV0: boolean;
  widths(sew: number): Widths;
  check(rules: Rules, fields: Fields): void;
}

/** OPI, OPM or OPF. */
export type Category = 'I' | 'M' | 'F';

const FUNCT3: Readonly<Record<Category, Partial<Record<Source, string>>>> = {
  I: { v: OP.IVV, x: OP.IVX, i: OP.IVI },
  M: { v: OP.MVV, x: OP.MVX },
  F: { v: OP.FVV, f: OP.FVF },
};

const OPERANDS = {
  v: { text: '<vs1>', bits: 'vs1' },
  x: { text: '<rs1>', bits: 'rs1' },
  f: { text: '<fs1>', bits: 'fs1' },
  i: { text: '<simm>', bits: '+-simm[4:0]' },
  u: { text: '<uimm>', bits: 'uimm[4:0]' },
};

function binaryForm(row: BinaryRow, category: Category, suffix: string): BinaryForm {
  const hasVs2 = suffix.length > 1;
  const source = suffix[hasVs2 ? 1 : 0] as Source;
  const readsV0 = suffix[2] === 'm';
  const operand = OPERANDS[source === 'i' && row.hasUnsignedImmediate ? 'u' : source];
  const sources = row.accumulates ? `${operand.text}, <vs2>` : `${hasVs2 ? '<vs2>, ' : ''}${operand.text}`;
  // Where the vm bit tells whether v0 is an operand, there is no masking.
  const vm = row.forms.includes('m') || !hasVs2 ? Number(!readsV0) : 'vm';
  const widths = (sew: number): Widths => {
    const result = row.result === 'mask' ? MASK : row.result === 'wide' ? 2 * sew : sew;
    const vs2 = suffix[0] === 'w' ? 2 * sew : sew;
    return { result, vs2, widest: Math.max(result, vs2) };
  };
  return {
    syntax: `${row.name}.${suffix} <vd>, ${sources}${readsV0 ? ', v0' : ''}`,
    bits: `${row.funct6} ${vm} ${hasVs2 ? 'vs2' : '00000'} ${operand.bits} ${FUNCT3[category][source]} vd ${OP_V}`,
    source,
    readsV0,
    widths,
    check(rules, fields) {
      const { result, vs2 } = widths(rules.sew);
      const destination = rules.destination(fields.vd, vm === 'vm' ? fields.vm : vm, result);
      if (hasVs2) rules.safeOverlap(destination, rules.group(fields.vs2, vs2));
      if (source === 'v') rules.safeOverlap(destination, rules.group(fields.vs1));
    },
  };
}

export function binaryForms(row: BinaryRow, category: Category): BinaryForm[] {
  return row.forms.split(' ').map((suffix) => binaryForm(row, category, suffix));
}
