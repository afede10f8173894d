import { i32, i64, select } from '@lanewise/toolkit/wasm';
import type { Csr } from '../../csr.ts';
import type { Plan } from '../../plan.ts';
import { statusField } from '../sm/index.ts';
import { acceptedType, illegalWhenOff, UNTYPED, type VectorLayout } from './layout.ts';

const NUMBERS = {
  vstart: 0x008,
  vxsat: 0x009,
  vxrm: 0x00a,
  vcsr: 0x00f,
  vl: 0xc20,
  vtype: 0xc21,
  vlenb: 0xc22,
};
const VS_SHIFT = 9;
const VXRM_MASK = 0b11;

type Access = Omit<Csr, 'name' | 'number'>;

/** The bits of `mask` from bit `shift` up, kept in the word at `offset`. */
export function wordField(offset: number, mask: number, shift = 0): Access {
  return {
    read: (hart) => hart.words[offset / 4] << shift,
    write(hart, value) {
      hart.words[offset / 4] = Number((value >> BigInt(shift)) & BigInt(mask));
    },
    translateRead: (t) => t.let(i64.shl(i64.load32U(0, offset), shift)),
  };
}

function saturationFlag({ vxsat }: VectorLayout): Access {
  return {
    ...wordField(vxsat, 1),
    translateWrite: (t, value) => t.store(i64.store32(0, vxsat, i64.and(value, 1))),
  };
}

function roundingMode({ vxrm, mode }: VectorLayout, shift: number): Access {
  return {
    ...wordField(vxrm, VXRM_MASK, shift),
    translateWrite(t, value, constant) {
      if (constant === undefined) {
        t.bailIf(i64.ne(i64.and(i64.shrU(value, shift), VXRM_MASK), mode.vxrm.read(t.mode)));
        return;
      }
      const next = (constant >> shift) & VXRM_MASK;
      t.store(i32.store(0, vxrm, next));
      t.setMode(mode.vxrm.replace(t.mode, next));
    },
  };
}

export function vectorCsrs(layout: VectorLayout, { xlen }: Plan): Csr[] {
  const { vlen, vlenb, vl, vtype } = layout;
  const illegalIn = illegalWhenOff(layout);
  const csr = (name: keyof typeof NUMBERS, access: Access): Csr => ({
    name,
    number: NUMBERS[name],
    isView: name === 'vcsr',
    illegalIn,
    ...access,
  });
  const vill = 1n << BigInt(xlen - 1);
  return [
    csr('vstart', wordField(layout.vstart, vlen - 1)),
    csr('vxsat', saturationFlag(layout)),
    csr('vxrm', roundingMode(layout, 0)),
    // vxrm comes first, because it may bail out.
    csr('vcsr', roundingMode(layout, 1)),
    csr('vcsr', saturationFlag(layout)),
    csr('vl', { ...wordField(vl.offset, 2 * vlen - 1), translateRead: (t) => i64.extendU(t.read(vl)) }),
    csr('vtype', {
      read: ({ words }) => (words[vtype.offset / 4] === UNTYPED.vill ? vill : words[vtype.offset / 4]),
      write({ words }, value) {
        words[vtype.offset / 4] = acceptedType(layout, value);
      },
      translateRead: (t) =>
        select(i32.eq(t.read(vtype), UNTYPED.vill), i64.const(vill), i64.extendU(t.read(vtype))),
    }),
    csr('vlenb', { read: () => vlenb, translateRead: () => i64.const(vlenb) }),
    statusField(VS_SHIFT, layout.off),
  ];
}
