// These instructions ignore vl, and are legal while vill is set.

import { type Fields, PAGE_BYTES } from '@lanewise/toolkit/isa';
import { alias, binary, type HartForm, instruction } from '../../../define.ts';
import type { HartTranslator } from '../../../translator.ts';
import { ADDRESS, OP, OP_V } from '../encoding.ts';
import { zve32x } from '../index.ts';
import { illegalWhenOff, UNTYPED, type VectorLayout } from '../layout.ts';
import { UNMASKED } from '../unit.ts';
import { type Direction, LOAD, STORE, WIDTHS, type Width } from './elements.ts';
import { moveSegment, type Place, translateCopy, translateSegment } from './transfer.ts';

const REGISTER_COUNTS = [1, 2, 4, 8];

const registers = (count: number): string => (count === 1 ? 'a whole register' : `${count} whole registers`);

function misalignment(count: number): (fields: Fields) => string | undefined {
  return ({ vd, vs2, vs3 }) => {
    const register = [vd, vs2, vs3].find((n) => n % count > 0);
    if (register === undefined) return undefined;
    return `v${register} is misaligned: a group of ${count} registers starts at a multiple of ${count}`;
  };
}

function placeOf({ registers, vlenb }: VectorLayout, register: number): Place {
  return [0, registers + register * vlenb];
}

const isResuming = (t: HartTranslator, { mode }: VectorLayout): boolean =>
  mode.shape.read(t.mode) === UNTYPED.irregular;

function transferBits({ data, opcode }: Direction, count: number, { code }: Width): string {
  return `${binary(count - 1, 3)} 0 00 1 01000 rs1 ${code} ${data} ${opcode}`;
}

function transfer(layout: VectorLayout, direction: Direction, count: number, width: Width): HartForm {
  const { access, letter, verb, data } = direction;
  const [bytes, size] = [count * layout.vlenb, width.eew / 8];
  const name = `v${letter}${count}r${direction === LOAD ? `e${width.eew}` : ''}.v`;
  return instruction(`${name} <${data}>, ${ADDRESS}`, transferBits(direction, count, width), {
    summary: `${verb} ${registers(count)}`,
    feature: width.feature,
    reserved: misalignment(count),
    illegalIn: illegalWhenOff(layout),
    run(hart, fields) {
      const unit = hart.stateOf(zve32x);
      const move = (i: number): void =>
        moveSegment(
          hart,
          access,
          hart.address(fields.rs1, i * size),
          unit.offsetOf(fields[data], i * size),
          size,
        );
      unit.forEachAccess(UNMASKED, move, bytes / size);
      unit.vstart = 0;
    },
    translate(t, fields) {
      if (isResuming(t, layout) || bytes > PAGE_BYTES) t.decline();
      else translateSegment(t, access, t.x(fields.rs1), placeOf(layout, fields[data]), bytes);
    },
  });
}

function move(layout: VectorLayout, count: number): HartForm {
  return instruction(
    `vmv${count}r.v <vd>, <vs2>`,
    `100111 1 vs2 ${binary(count - 1, 5)} ${OP.IVI} vd ${OP_V}`,
    {
      summary: `Copy ${registers(count)}`,
      reserved: misalignment(count),
      illegalIn: illegalWhenOff(layout),
      run(hart, { vd, vs2 }) {
        const unit = hart.stateOf(zve32x);
        const skipped = (unit.vstart * (unit.validType?.sew ?? 8)) / 8;
        hart.memory.linear.copyWithin(
          unit.offsetOf(vd, skipped),
          unit.offsetOf(vs2, skipped),
          unit.offsetOf(vs2 + count),
        );
        if (vd !== vs2) {
          for (let n = Math.floor(skipped / layout.vlenb); n < count; n++)
            hart.onWrite?.(unit.offsetOf(vd + n));
        }
        unit.vstart = 0;
      },
      translate(t, { vd, vs2 }) {
        if (isResuming(t, layout)) t.decline();
        else translateCopy(t, placeOf(layout, vd), placeOf(layout, vs2), count * layout.vlenb);
      },
    },
  );
}

export function wholeRegisters(layout: VectorLayout): HartForm[] {
  const [bytes] = WIDTHS;
  return REGISTER_COUNTS.flatMap((count) => [
    ...WIDTHS.map((width) => transfer(layout, LOAD, count, width)),
    alias(`vl${count}r.v <vd>, ${ADDRESS}`, transferBits(LOAD, count, bytes), {
      reserved: misalignment(count),
    }),
    transfer(layout, STORE, count, bytes),
    move(layout, count),
  ]);
}
