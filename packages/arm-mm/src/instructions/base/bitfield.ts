import { type Fields, mappedOperand, type Operand, rangeOperand } from '@lanewise/toolkit/isa';
import type { ArmTranslator, Integer } from '../../translator.ts';
import { type ArmForm, alias, binary, INPUT_ONLY, instruction } from '../define.ts';
import { WIDTHS, type Width } from './widths.ts';

/** The bits that a bitfield move takes from its source, and where they land. */
interface BitField {
  readonly from: number;
  readonly to: number;
  readonly length: number;
}

function bitFieldOf({ immr, imms }: Fields, bits: number): BitField {
  if (imms >= immr) return { from: immr, to: 0, length: imms - immr + 1 };
  return { from: 0, to: bits - immr, length: imms + 1 };
}

function maskOf({ to, length }: BitField): bigint {
  return ((1n << BigInt(length)) - 1n) << BigInt(to);
}

/** Moves the field to the top of the register and back down, so that it arrives extended. */
function translateField(t: ArmTranslator, fields: Fields, { bits, ops }: Width, signed: boolean): Integer {
  const { from, to, length } = bitFieldOf(fields, bits);
  if (!signed) {
    const source = to > 0 ? ops.shl(t.r(fields.n, bits), to) : ops.shrU(t.r(fields.n, bits), from);
    return from + to + length === bits ? source : ops.and(source, maskOf({ from, to, length }));
  }
  const atTop = ops.shl(t.r(fields.n, bits), bits - from - length);
  return ops.shl(ops.shrS(atTop, bits - length), to);
}

function bitfieldMoves(width: Width): ArmForm[] {
  const { R, sf, bits, ops, position } = width;
  const syntax = `<${R}d>, <${R}n>, #<immr>, #<imms>`;
  const pattern = (opc: string): string =>
    `${sf} ${opc} 100110 ${sf} ${position('immr')} ${position('imms')} nnnnn ddddd`;
  const extending = (name: string, opc: string, signed: boolean): ArmForm =>
    instruction(`${name} ${syntax}`, pattern(opc), {
      summary: `${signed ? 'Signed' : 'Unsigned'} bitfield move`,
      run(cpu, fields) {
        const { from, to, length } = bitFieldOf(fields, bits);
        const source = cpu.x(fields.n) >> BigInt(from);
        const value = signed ? BigInt.asIntN(length, source) : BigInt.asUintN(length, source);
        cpu.setX(fields.d, value << BigInt(to), bits);
      },
      translate: (t, fields) => t.setX(fields.d, translateField(t, fields, width, signed)),
    });

  return [
    extending('sbfm', '00', true),
    extending('ubfm', '10', false),
    instruction(`bfm ${syntax}`, pattern('01'), {
      summary: 'Bitfield move, keeping the other bits',
      run(cpu, fields) {
        const field = bitFieldOf(fields, bits);
        const moved = (cpu.x(fields.n) >> BigInt(field.from)) << BigInt(field.to);
        cpu.setX(fields.d, (cpu.x(fields.d) & ~maskOf(field)) | (moved & maskOf(field)), bits);
      },
      translate(t, fields) {
        const kept = ops.and(t.r(fields.d, bits), ~maskOf(bitFieldOf(fields, bits)));
        t.setX(fields.d, ops.or(kept, translateField(t, fields, width, false)));
      },
    }),
    instruction(
      `extr <${R}d>, <${R}n>, <${R}m>, #<lsb>`,
      `${sf} 00 100111 ${sf} 0 mmmmm ${position('lsb')} nnnnn ddddd`,
      {
        summary: 'Extract a register from a pair of registers',
        run(cpu, { d, n, m, lsb }) {
          const pair = (cpu.x(n, bits) << BigInt(bits)) | cpu.x(m, bits);
          cpu.setX(d, pair >> BigInt(lsb), bits);
        },
        translate(t, { d, n, m, lsb }) {
          const low = t.r(m, bits);
          if (n === m || lsb === 0) t.setX(d, ops.rotr(low, lsb));
          else t.setX(d, ops.or(ops.shrU(low, lsb), ops.shl(t.r(n, bits), bits - lsb)));
        },
      },
    ),
    alias(`ror <${R}d>, <${R}n>, #<lsb>`, `${sf} 00 100111 ${sf} 0 n[4:0] ${position('lsb')} n[4:0] ddddd`),
  ];
}

/** The `#lsb, #width` of an insert (which shifts left) or of an extract (which shifts right). */
function fieldOperands(bits: number, inserts: boolean): Record<string, Operand> {
  const between = (position: number): number => (inserts ? (bits - position) % bits : position);
  return {
    lsb: rangeOperand({
      what: 'lowest bit',
      min: 0,
      max: bits - 1,
      toFields: (lsb) => ({ immr: between(lsb) }),
      fromFields: ({ immr }) => between(immr),
    }),
    width: mappedOperand({
      encode(width, parser, at) {
        const lsb = between(parser.fields.immr ?? 0);
        if (width < 1 || width > bits - lsb)
          parser.reject(`the width must be in 1..${bits - lsb}, not ${width}`, at);
        else parser.set('imms', Number(width) - 1 + (inserts ? 0 : lsb), at);
      },
      print: (fields) => String(bitFieldOf(fields, bits).length),
    }),
  };
}

/** In the manual's order of preference. */
function bitfieldAliases({ R, sf, bits, position }: Width): ArmForm[] {
  const registers = `<${R}d>, <${R}n>`;
  const pattern = (opc: string, immr = position('immr'), imms = position('imms'), n = 'nnnnn'): string =>
    `${sf} ${opc} 100110 ${sf} ${immr} ${imms} ${n} ddddd`;
  const insert = { operands: fieldOperands(bits, true), preferred: ({ immr, imms }: Fields) => imms < immr };
  const extract = { operands: fieldOperands(bits, false) };
  const leftShift = rangeOperand({
    what: 'shift',
    min: 0,
    max: bits - 1,
    toFields: (shift) => ({ immr: (bits - shift) % bits, imms: bits - 1 - shift }),
    fromFields: ({ imms }) => bits - 1 - imms,
  });
  const extensions = Object.entries({ b: 8, h: 16, w: 32 }).filter(([, size]) => size < bits);

  return [
    alias(`asr ${registers}, #<amount>`, pattern('00', position('amount'), binary(bits - 1, 6))),
    alias(`lsr ${registers}, #<amount>`, pattern('10', position('amount'), binary(bits - 1, 6))),
    alias(`lsl ${registers}, #<amount>`, pattern('10'), {
      operands: { amount: leftShift },
      preferred: ({ immr, imms }) => imms + 1 === immr,
    }),
    ...extensions.flatMap(([letter, size]) => [
      alias(`sxt${letter} <${R}d>, <Wn>`, pattern('00', '000000', binary(size - 1, 6))),
      alias(
        `uxt${letter} <${R}d>, <Wn>`,
        pattern('10', '000000', binary(size - 1, 6)),
        bits === 64 ? INPUT_ONLY : {},
      ),
    ]),
    alias(`sbfiz ${registers}, #<lsb>, #<width>`, pattern('00'), insert),
    alias(`ubfiz ${registers}, #<lsb>, #<width>`, pattern('10'), insert),
    alias(`bfc <${R}d>, #<lsb>, #<width>`, pattern('01', undefined, undefined, '11111'), insert),
    alias(`bfi ${registers}, #<lsb>, #<width>`, pattern('01'), insert),
    alias(`sbfx ${registers}, #<lsb>, #<width>`, pattern('00'), extract),
    alias(`ubfx ${registers}, #<lsb>, #<width>`, pattern('10'), extract),
    alias(`bfxil ${registers}, #<lsb>, #<width>`, pattern('01'), extract),
  ];
}

export function bitfieldInstructions(): ArmForm[] {
  return WIDTHS.flatMap((width) => [...bitfieldMoves(width), ...bitfieldAliases(width)]);
}
