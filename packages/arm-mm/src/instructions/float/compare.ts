import type { FloatOrder } from '@lanewise/numerics';
import type { Fields } from '@lanewise/toolkit/isa';
import { type I32, i32, i32x4, select, type V128 } from '@lanewise/toolkit/wasm';
import { C, N, V, Z } from '../../conditions.ts';
import type { ArmCpu } from '../../cpu.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, type Details, instruction } from '../define.ts';
import { registers, threeSame, twoRegister } from './encodings.ts';
import { fastLanes } from './fast-path.ts';
import { FLOAT_ZERO } from './immediates.ts';
import { laneWise, type Source, VM, VN, ZERO } from './lanes.ts';
import { type FloatShape, SCALARS, SCALARS_AND_VECTORS } from './precisions.ts';
import * as rules from './rules.ts';

const FLAGS_OF: Readonly<Record<FloatOrder, number>> = {
  less: N,
  equal: Z | C,
  greater: C,
  unordered: C | V,
};

const WITH_ZERO = { zero: FLOAT_ZERO };

/** With the `E` bit, a quiet NaN is invalid too. */
const SIGNALLING = [
  { suffix: '', E: 0, kind: 'quiet', compare: 'compare' },
  { suffix: 'e', E: 1, kind: 'signalling', compare: 'compareSignaling' },
] as const;

function translateFlags(t: ArmTranslator, shape: FloatShape, second: Source, fields: Fields): I32 {
  const lanes = fastLanes(t, shape.precision.bits, 1);
  const [a, b] = [t.v(fields.n), second.vector(t, shape, fields)];
  const changeIf = (mask: V128, order: FloatOrder): I32 =>
    i32.and(i32x4.extract(mask, 0), FLAGS_OF[order] ^ FLAGS_OF.greater);
  const change = i32.or(
    changeIf(lanes.compare('lt', a, b), 'less'),
    changeIf(lanes.compare('eq', a, b), 'equal'),
  );
  return i32.xor(change, FLAGS_OF.greater);
}

function flagSetting(
  shape: FloatShape,
  { suffix, E, kind, compare }: (typeof SIGNALLING)[number],
): ArmForm[] {
  const { format, ftype, features: feature } = shape.precision;
  const flags = (cpu: ArmCpu, second: Source, fields: Fields): number =>
    FLAGS_OF[format[compare](VN.lane(cpu, shape, fields, 0), second.lane(cpu, shape, fields, 0), cpu.fp)];
  const unconditional = (second: Source): Details => ({
    feature,
    operands: WITH_ZERO,
    summary: `Floating-point ${kind} compare`,
    run(cpu, fields) {
      cpu.nzcv = flags(cpu, second, fields);
    },
    translate: (t, fields) => t.setNzcv(translateFlags(t, shape, second, fields)),
  });
  return [
    instruction(
      `fcmp${suffix} ${registers(shape, 'nm')}`,
      `00011110 ${ftype} 1 mmmmm 001000 nnnnn ${E}0 000`,
      unconditional(VM),
    ),
    instruction(
      `fcmp${suffix} ${registers(shape, 'n')}, #<zero>`,
      `00011110 ${ftype} 1 ..... 001000 nnnnn ${E}1 000`,
      unconditional(ZERO),
    ),
    instruction(
      `fccmp${suffix} ${registers(shape, 'nm')}, #<nzcv>, <cond>`,
      `00011110 ${ftype} 1 mmmmm cccc 01 nnnnn ${E} nzcv[3:0]`,
      {
        feature,
        summary: `Floating-point conditional ${kind} compare`,
        run(cpu, fields) {
          cpu.nzcv = cpu.holds(fields.c) ? flags(cpu, VM, fields) : fields.nzcv;
        },
        translate: (t, fields) =>
          t.setNzcv(select(t.holds(fields.c), translateFlags(t, shape, VM, fields), i32.const(fields.nzcv))),
      },
    ),
  ];
}

const BETWEEN_REGISTERS = [
  { name: 'fcmeq', U: 0, a: 0, opcode: '100', rule: rules.FCMEQ },
  { name: 'fcmge', U: 1, a: 0, opcode: '100', rule: rules.FCMGE },
  { name: 'fcmgt', U: 1, a: 1, opcode: '100', rule: rules.FCMGT },
  { name: 'facge', U: 1, a: 0, opcode: '101', rule: rules.FACGE },
  { name: 'facgt', U: 1, a: 1, opcode: '101', rule: rules.FACGT },
] as const;

const AGAINST_ZERO = [
  { name: 'fcmgt', U: 0, a: 1, opcode: '01100', rule: rules.FCMGT },
  { name: 'fcmge', U: 1, a: 1, opcode: '01100', rule: rules.FCMGE },
  { name: 'fcmeq', U: 0, a: 1, opcode: '01101', rule: rules.FCMEQ },
  { name: 'fcmle', U: 1, a: 1, opcode: '01101', rule: rules.FCMLE },
  { name: 'fcmlt', U: 0, a: 1, opcode: '01110', rule: rules.FCMLT },
] as const;

function maskSetting(shape: FloatShape): ArmForm[] {
  return [
    ...BETWEEN_REGISTERS.map((entry) =>
      instruction(
        `${entry.name} ${registers(shape, 'dnm')}`,
        threeSame(shape, entry),
        laneWise(entry.rule, shape, [VN, VM]),
      ),
    ),
    ...AGAINST_ZERO.map((entry) =>
      instruction(`${entry.name} ${registers(shape, 'dn')}, #<zero>`, twoRegister(shape, entry), {
        ...laneWise(entry.rule, shape, [VN, ZERO]),
        operands: WITH_ZERO,
      }),
    ),
  ];
}

export function compareInstructions(): ArmForm[] {
  return [
    ...SCALARS.flatMap((shape) => SIGNALLING.flatMap((signalling) => flagSetting(shape, signalling))),
    ...SCALARS_AND_VECTORS.flatMap(maskSetting),
  ];
}
