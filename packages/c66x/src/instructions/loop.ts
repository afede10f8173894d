import { bitLength, reverseBits } from '@lanewise/numerics';
import { CONDITIONAL, type Form, type LoopKind, type Slot } from './form.ts';
import type { Constant } from './operands.ts';
import { rangeSlot, unsignedSlot } from './slots.ts';

const LONGEST_INTERVAL = 14;
const DELAY_BITS = 6;

/** SPKERNEL's field has the cycle in as many low bits as the interval needs, and the stage reversed above. */
export function splitKernelDelay(field: number, interval: number): [stage: number, cycle: number] {
  const cycleBits = bitLength(interval - 1);
  return [reverseBits(field >> cycleBits, DELAY_BITS - cycleBits), field % 2 ** cycleBits];
}

/** The field for `SPKERNEL stage,cycle`, or what is wrong with them. */
export function joinKernelDelay(stage: number, cycle: number, interval: number): number | string {
  const cycleBits = bitLength(interval - 1);
  const stages = 2 ** (DELAY_BITS - cycleBits);
  if (stage < 0 || stage >= stages)
    return `with ii = ${interval}, the stage must be in 0..${stages - 1}, not ${stage}`;
  if (cycle < 0 || cycle >= interval)
    return `with ii = ${interval}, the cycle must be in 0..${interval - 1}, not ${cycle}`;
  return (reverseBits(stage, DELAY_BITS - cycleBits) << cycleBits) | cycle;
}

const UNITS: Slot = {
  name: 'units',
  decode: ({ mask }) => ({ kind: 'units', mask }),
  encode: (operand) => (operand.kind === 'units' ? { mask: operand.mask } : undefined),
};

function starting(kind: LoopKind, op: string, summary: string): Form {
  return {
    mnemonic: kind,
    summary,
    bits: `${CONDITIONAL} ii[4:0] 00000 1 ${op} 0*12 p`,
    slots: [rangeSlot('ii', 5, { name: 'ii', min: 1, max: LONGEST_INTERVAL, bias: 1 })],
    bind: ({ operands }) => ({ loop: { kind, interval: (operands[0] as Constant).value } }),
  };
}

function masking(mnemonic: string, op: string, summary: string, asksForReload: boolean): Form {
  const bits = `000000 mask[7:0] 1 ${op} 0*12 p`;
  return {
    mnemonic,
    summary,
    bits,
    slots: [UNITS],
    bind: ({ fields }) => ({ mask: fields.mask, asksForReload }),
  };
}

export function loopForms(): Form[] {
  return [
    starting(
      'sploop',
      '1100',
      'Start a pipelined loop of ILC iterations; a predicate says whether to reload it',
    ),
    starting('sploopd', '1101', 'SPLOOP that does not test ILC in its first three cycles'),
    starting('sploopw', '1111', 'Start a pipelined loop that runs while its predicate holds'),
    {
      mnemonic: 'spkernel',
      summary: "End a loop's body, and say how far into the epilog the program goes on",
      bits: '0000 fstg_fcyc[5:0] 0000 1 1010 0*12 p',
      slots: [{ ...unsignedSlot('fstg_fcyc', DELAY_BITS), name: 'fstg, fcyc' }],
      bind({ fields }) {
        const delayFor = (interval: number): number => {
          const [stage, cycle] = splitKernelDelay(fields.fstg_fcyc, interval);
          return stage * interval + cycle;
        };
        return { kernel: { reloads: false, delayFor } };
      },
    },
    {
      mnemonic: 'spkernelr',
      summary: "End a loop's body, and reload it from RILC as its epilog starts",
      bits: '0*14 1 1011 0*12 p',
      slots: [],
      bind: () => ({ kernel: { reloads: true, delayFor: () => 0 } }),
    },
    masking('spmask', '1000', "Run these units' instructions once, in place of the loop buffer's", false),
    masking('spmaskr', '1001', 'SPMASK, and reload the loop from RILC in the next cycle', true),
  ];
}
