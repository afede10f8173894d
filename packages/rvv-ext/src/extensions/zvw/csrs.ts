import { i64 } from '@lanewise/toolkit/wasm';
import type { Csr } from '../../csr.ts';
import type { Plan } from '../../plan.ts';
import { wordField } from '../v/csrs.ts';
import { illegalWhenOff, zve32x } from '../v/index.ts';
import { SHIFT_MASK, type ZvwLayout } from './layout.ts';

const VCSR = { name: 'vcsr', number: 0x00f };
const VNLCR = { name: 'vnlcr', number: 0x00e, synonyms: ['vnltcr'] };

/** The function is in bits 15:0, and the number of segments in 17:16. */
const VNLCR_MASK = 0x3_ffff;

export function zvwCsrs(layout: ZvwLayout, plan: Plan): Csr[] {
  const illegalIn = illegalWhenOff(plan.layoutOf(zve32x));
  const field = (csr: typeof VCSR, offset: number, mask: number, shift: number): Csr => ({
    ...csr,
    ...wordField(offset, mask, shift),
    illegalIn,
    translateWrite: (t, value) => t.store(i64.store32(0, offset, i64.and(i64.shrU(value, shift), mask))),
  });
  return [
    field(VCSR, layout.mulsft, SHIFT_MASK, 3),
    field(VCSR, layout.accsft, SHIFT_MASK, 8),
    field(VCSR, layout.fsft, SHIFT_MASK, 13),
    field(VNLCR, layout.vnlcr, VNLCR_MASK, 0),
  ];
}
