// Instructions that combine the lanes of one register: all of them, or pair by pair.

import { observer } from '@lanewise/numerics/internal';
import type { V128 } from '@lanewise/toolkit/wasm';
import { vectorName } from '../../observed.ts';
import { type ArmForm, illegalWhenStreaming, instruction } from '../define.ts';
import { type ElementBits, keepLanes, type Shape, scalarShape, vectorShape } from '../shapes.ts';
import { laneInstruction, splitEncoding, VECTORS_TO_32, widened } from './lane-forms.ts';
import { readLanes, writeLanes } from './lanes.ts';
import { ADD, COPY, MAXIMUM, MINIMUM } from './rules/arithmetic.ts';
import { accumulating, type LaneRule, signed, type TranslatedRule, unsigned } from './rules/rule.ts';
import { Segment } from './segment.ts';
import { extractBytes, indices, ZERO } from './shuffles.ts';
import { type Source, ZEROS } from './sources.ts';
import { twoRegisterPattern, twoRegisterSyntax } from './two-register.ts';

/** Combines the lanes in the low `bytes` bytes into lane 0, by a rule for which order does not matter. */
function foldLanes(v: Segment, rule: TranslatedRule, value: V128, bytes: number): V128 {
  let n = v.let(value);
  for (let half = bytes / 2; half >= v.bits / 8; half /= 2) {
    n = v.let(rule.translate(v, { n, m: v.let(extractBytes(n, n, half)), d: ZERO }));
  }
  return n;
}

/** Only a sum may have a `result` that is wider than the lanes. */
function reduction(
  syntax: string,
  pattern: string,
  shape: Shape,
  result: Shape,
  rule: TranslatedRule,
): ArmForm {
  const { bits, count } = shape;
  const isLong = result.bits > bits;
  return instruction(syntax, pattern, {
    summary: `${rule.summary}${isLong ? ' long' : ''} across lanes`,
    illegalIn: illegalWhenStreaming,
    run(cpu, { d, n }) {
      const lane = readLanes(cpu, n, bits, rule.signed);
      let total = lane(0);
      for (let i = 1; i < count; i++) total = rule.exact({ n: total, m: lane(i), d: 0n, bits });
      if (rule === ADD) observer.active?.signlessTotal(indices(count).map(lane), bits);
      observer.active?.wroteScalar(vectorName(cpu, d));
      writeLanes(cpu, d, result, () => total);
    },
    translate(t, { d, n }) {
      const v = new Segment(t, result.bits, rule.signed ?? false);
      const lanes = isLong ? v.addPairs(t.v(n)) : t.v(n);
      t.setV(d, keepLanes(foldLanes(v, rule, lanes, (bits * count) / 8), result));
    },
  });
}

function across(mnemonic: string, encoding: string, rule: TranslatedRule, width: 'same' | 'long'): ArmForm[] {
  const [U, opcode] = splitEncoding(encoding);
  return VECTORS_TO_32.filter(({ count }) => count > 2).map((shape) => {
    const result = width === 'long' ? widened(scalarShape(shape.bits)) : scalarShape(shape.bits);
    const pattern = `${shape.top(U)} 1110 ${shape.size} 11000 ${opcode} 10 nnnnn ddddd`;
    return reduction(twoRegisterSyntax(mnemonic, result, shape), pattern, shape, result, rule);
  });
}

function pairSums(bits: number): Source {
  return {
    read(cpu, { n }, isSigned) {
      const lane = readLanes(cpu, n, bits, isSigned);
      return (i) => lane(2 * i) + lane(2 * i + 1);
    },
    translate: (t, { n }, v) => v.addPairs(t.v(n)),
  };
}

function pairwiseLong(mnemonic: string, encoding: string, rule: LaneRule): ArmForm[] {
  return VECTORS_TO_32.map((pairs) => {
    const shape = vectorShape((2 * pairs.bits) as ElementBits, pairs.Q);
    return laneInstruction(twoRegisterSyntax(mnemonic, shape, pairs), twoRegisterPattern(encoding, pairs), {
      rule,
      shape,
      n: pairSums(pairs.bits),
      m: ZEROS,
    });
  });
}

export function reductionInstructions(): ArmForm[] {
  const addPairs = { ...COPY, summary: 'Add long pairwise' };
  return [
    across('saddlv', '0 00011', signed(ADD), 'long'),
    across('uaddlv', '1 00011', unsigned(ADD), 'long'),
    across('smaxv', '0 01010', signed(MAXIMUM), 'same'),
    across('umaxv', '1 01010', unsigned(MAXIMUM), 'same'),
    across('sminv', '0 11010', signed(MINIMUM), 'same'),
    across('uminv', '1 11010', unsigned(MINIMUM), 'same'),
    across('addv', '0 11011', ADD, 'same'),
    reduction(
      'addp <Dd>, <Vn>.2d',
      '0101 1110 11 11000 11011 10 nnnnn ddddd',
      vectorShape(64, 1),
      scalarShape(64),
      ADD,
    ),

    pairwiseLong('saddlp', '0 00010', signed(addPairs)),
    pairwiseLong('uaddlp', '1 00010', unsigned(addPairs)),
    pairwiseLong('sadalp', '0 00110', signed(accumulating(addPairs))),
    pairwiseLong('uadalp', '1 00110', unsigned(accumulating(addPairs))),
  ].flat();
}
