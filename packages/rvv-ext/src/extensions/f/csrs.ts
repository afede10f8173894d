import { FloatFlag } from '@lanewise/numerics';
import type { Slot } from '@lanewise/toolkit/isa';
import { type I32, i32, i64 } from '@lanewise/toolkit/wasm';
import type { Csr } from '../../csr.ts';
import { alias, binary, type HartForm } from '../../define.ts';
import type { ModeField } from '../../state.ts';
import { statusField } from '../sm/index.ts';
import { type FloatLayout, illegalWhenOff } from './unit.ts';

const NUMBERS = { fflags: 0x001, frm: 0x002, fcsr: 0x003 };
const FS_SHIFT = 13;
const FLAG_BITS = 5;
const FRM_BITS = 3;

/** fflags or frm, with the bit of the mode that follows it. */
interface Field {
  readonly slot: Slot<'i32'>;
  readonly bits: number;
  readonly modeBit: ModeField;
  modeBitFor(value: I32): I32;
}

function fieldAt(layout: FloatLayout, name: keyof typeof NUMBERS, field: Field, shift: number): Csr {
  const { slot, bits, modeBit, modeBitFor } = field;
  const mask = 2 ** bits - 1;
  return {
    name,
    number: NUMBERS[name],
    isView: name === 'fcsr',
    illegalIn: illegalWhenOff(layout),
    read: (hart) => hart.words[slot.offset / 4] << shift,
    write(hart, value) {
      hart.words[slot.offset / 4] = Number((value >> BigInt(shift)) & BigInt(mask));
    },
    translateRead: (t) => i64.extendU(i32.shl(t.read(slot), shift)),
    translateWrite(t, value) {
      const next = t.let(i32.and(i32.shrU(i32.wrap(value), shift), mask));
      t.bailIf(i32.ne(modeBitFor(next), modeBit.read(t.mode)));
      t.write(slot, next);
    },
  };
}

export function floatCsrs(layout: FloatLayout): Csr[] {
  const flags: Field = {
    slot: layout.flags,
    bits: FLAG_BITS,
    modeBit: layout.mode.inexactSet,
    modeBitFor: (value) => i32.and(value, FloatFlag.inexact),
  };
  const frm: Field = {
    slot: layout.frm,
    bits: FRM_BITS,
    modeBit: layout.mode.unusualRounding,
    modeBitFor: (value) => i32.ne(value, 0),
  };
  return [
    fieldAt(layout, 'fflags', flags, 0),
    fieldAt(layout, 'frm', frm, 0),
    fieldAt(layout, 'fcsr', flags, 0),
    fieldAt(layout, 'fcsr', frm, FLAG_BITS),
    statusField(FS_SHIFT, layout.off),
  ];
}

/** `frflags`, `fsrm` and the like. */
export function floatCsrAliases(): HartForm[] {
  const stems = { flags: NUMBERS.fflags, rm: NUMBERS.frm, csr: NUMBERS.fcsr, sr: NUMBERS.fcsr };
  return Object.entries(stems).flatMap(([stem, number]) => {
    const csr = binary(number, 12);
    const withImmediate = [alias(`fs${stem}i {<rd>, }<uimm>`, `${csr} uimm[4:0] 101 rd 1110011`)];
    return [
      alias(`fr${stem} <rd>`, `${csr} 00000 010 rd 1110011`),
      alias(`fs${stem} {<rd>, }<rs1>`, `${csr} rs1 001 rd 1110011`),
      ...(number === NUMBERS.fcsr ? [] : withImmediate),
    ];
  });
}
