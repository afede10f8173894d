import { i32, i64, u32, u64 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import { f64, i64 as long, narrowFloats, widenFloats } from '@lanewise/toolkit/wasm';
import type { AccessSize } from '../../cpu.ts';
import { binary, type Definition, type HartForm } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { accessAtSymbol } from '../i/symbols.ts';
import { floatInstruction, OP_FP, type Precision } from './forms.ts';

export function loadsAndStores(plan: Plan, { bits, size: letter, width }: Precision): Definition[] {
  const size = (bits / 8) as AccessSize;
  return [
    floatInstruction(plan, `fl${letter} <fd>, <imm>(<rs1>)`, `+-imm[11:0] rs1 ${width} fd 0000111`, {
      summary: `Load a ${bits}-bit float`,
      run: (unit, { fd, rs1, imm }, hart) => unit.setBoxed(fd, hart.load(hart.address(rs1, imm), size), bits),
      translate(unit, { fd, rs1, imm }, t) {
        if (bits === 64) unit.setDouble(fd, t.access(t.address(rs1, imm), size, 'read').load(f64.load));
        else unit.setBoxed(fd, t.loadInteger(t.address(rs1, imm), size, 'unsigned'), bits);
      },
    }),
    floatInstruction(
      plan,
      `fs${letter} <fs2>, <imm>(<rs1>)`,
      `+-imm[11:5] fs2 rs1 ${width} imm[4:0] 0100111`,
      {
        summary: `Store a ${bits}-bit float`,
        run: (unit, { fs2, rs1, imm }, hart) => hart.store(hart.address(rs1, imm), size, unit.raw(fs2)),
        translate(unit, { fs2, rs1, imm }, t) {
          if (bits === 64) t.access(t.address(rs1, imm), size, 'write').store(f64.store, unit.double(fs2));
          else t.storeInteger(t.address(rs1, imm), size, unit.raw(fs2));
        },
      },
    ),
    accessAtSymbol(`fl${letter}`, 'fd'),
    accessAtSymbol(`fs${letter}`, 'fs2'),
  ];
}

export function moves(plan: Plan, { bits, size, fmt }: Precision): HartForm[] {
  if (bits > plan.xlen) return [];
  return [
    floatInstruction(plan, `fmv.x.${size} <rd>, <fs1>`, `11100 ${fmt} 00000 fs1 000 rd ${OP_FP}`, {
      summary: "Move a float's bits to an x register, sign-extended",
      run: (unit, { rd, fs1 }, hart) => hart.setX(rd, BigInt.asIntN(bits, unit.raw(fs1))),
      translate: (unit, { rd, fs1 }, t) =>
        t.setX(rd, long.shrS(long.shl(unit.raw(fs1), 64 - bits), 64 - bits)),
    }),
    floatInstruction(plan, `fmv.${size}.x <fd>, <rs1>`, `11110 ${fmt} 00000 rs1 000 fd ${OP_FP}`, {
      summary: "Move a float's bits from an x register",
      run: (unit, { fd, rs1 }, hart) => unit.setBoxed(fd, hart.x(rs1), bits),
      translate: (unit, { fd, rs1 }, t) => unit.setBoxed(fd, t.x(rs1), bits),
    }),
  ];
}

/** In the order of their codes. */
const INTEGER_TYPES = Object.entries({ w: i32, wu: u32, l: i64, lu: u64 });

export function integerConversions(plan: Plan, { format, bits, suffix, fmt }: Precision): HartForm[] {
  return INTEGER_TYPES.flatMap(([name, type], index) => {
    if (type.bits > plan.xlen) return [];
    const code = binary(index, 5);
    const integer = `${type.signed ? 'a signed' : 'an unsigned'} ${type.bits}-bit integer`;
    return [
      floatInstruction(
        plan,
        `fcvt.${name}.${suffix} <rd>, <fs1>`,
        `11000 ${fmt} ${code} fs1 rm rd ${OP_FP}`,
        {
          summary: `Convert to ${integer}, saturating`,
          run(unit, { rd, fs1, rm }, hart) {
            const value = format.toIntegerBig(unit.get(fs1, format), type, unit.environment(rm));
            observer.active?.wroteScalar(`x${rd}`);
            hart.setX(rd, BigInt.asIntN(type.bits, value));
          },
          translate(unit, { rd, fs1, rm }, t) {
            t.setX(rd, unit.lanes(bits, 0).toScalarInteger(unit.get(fs1, bits), type, unit.rounding(rm)));
          },
        },
      ),
      floatInstruction(
        plan,
        `fcvt.${suffix}.${name} <fd>, <rs1>`,
        `11010 ${fmt} ${code} rs1 rm fd ${OP_FP}`,
        {
          summary: `Convert from ${integer}`,
          isExact: type.bits < bits,
          run(unit, { fd, rs1, rm }, hart) {
            const value = (type.signed ? BigInt.asIntN : BigInt.asUintN)(type.bits, hart.x(rs1));
            unit.set(fd, format, format.fromInteger(value, unit.environment(rm)));
          },
          translate(unit, { fd, rs1, rm }, t) {
            unit.set(
              fd,
              bits,
              unit.lanes(bits, rm).fromScalarInteger(t.integer(rs1, type.bits), type.signed),
            );
          },
        },
      ),
    ];
  });
}

/** Both ways between two formats. `feature` names an extension that they need besides their own. */
export function floatConversions(
  plan: Plan,
  narrow: Precision,
  wide: Precision,
  feature?: string,
): HartForm[] {
  const name = narrow.bits === 16 ? 'f16' : 'f32';
  return [
    [narrow, wide],
    [wide, narrow],
  ].map(([from, to]) =>
    floatInstruction(
      plan,
      `fcvt.${to.suffix}.${from.suffix} <fd>, <fs1>`,
      `01000 ${to.fmt} 000${from.fmt} fs1 rm fd ${OP_FP}`,
      {
        summary: `Convert from ${from.bits} to ${to.bits} bits`,
        feature,
        isExact: to === wide,
        run(unit, { fd, fs1, rm }) {
          unit.set(
            fd,
            to.format,
            to.format.convertFrom(from.format, unit.get(fs1, from.format), unit.environment(rm)),
          );
        },
        translate(unit, { fd, fs1, rm }, t) {
          const options = unit.options(rm);
          const source = t.let(unit.get(fs1, from.bits));
          const skipsSingle = wide.bits > 2 * narrow.bits;
          if (to === wide) {
            const widened = widenFloats(t, name, source, options);
            unit.set(fd, to.bits, skipsSingle ? widenFloats(t, 'f32', widened, options) : widened);
          } else if (skipsSingle) {
            // Two steps would round twice.
            t.decline();
          } else {
            unit.set(fd, to.bits, narrowFloats(t, name, source, options));
          }
        },
      },
    ),
  );
}
