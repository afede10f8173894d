import type { Profile } from '../profile.ts';
import { define, type Effect, type LapuForm, opcodeBits, row, unusedBit } from './define.ts';

const PREDICATE = 1;

const JUMP = row<Effect>(
  0x00,
  'jrel',
  'Jump, by a count of instructions, if s1 is not 0',
  (cpu, { offset }) => {
    cpu.jumpWhen(cpu.s(PREDICATE), offset);
  },
);

export function jumpInstructions(profile: Profile): LapuForm[] {
  const unused = unusedBit(profile);
  // Even where rs1 is ignored, it is assembled as 1.
  const rs1 = profile.ignoresUnusedBits ? 'rs1[2:0]' : '001';
  const bits = `${opcodeBits('J', JUMP.subop)} ${unused}*16 ${rs1} +-offset[32:0] ${unused}*60`;
  return define(profile, JUMP, '<offs33>', bits, JUMP.compute, {
    defaults: { rs1: PREDICATE },
    hasNoText: ({ rs1 = PREDICATE }) => rs1 !== PREDICATE,
  });
}
