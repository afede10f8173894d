import type { Profile } from '../profile.ts';
import { COMPLEX, type Immediate, NARROW_REAL, WIDE_REAL } from '../syntax/immediates.ts';
import { type Binary, define, type LapuForm, opcodeBits, type Row, row, unusedBit } from './define.ts';

const LOAD = row<Binary>(0x00, 'cloadi', 'Load an immediate', (_alu, _a, imm) => imm);

const ARITHMETIC: Row<Binary>[] = [
  row(0x01, 'cadd_i', 'Add an immediate', (alu, a, imm) => alu.add(a, imm)),
  row(0x02, 'cmul_i', 'Multiply by an immediate', (alu, a, imm) => alu.multiply(a, imm)),
  row(0x03, 'csub_i', 'Subtract an immediate', (alu, a, imm) => alu.subtract(a, imm)),
  row(0x04, 'cdiv_i', 'Divide by an immediate, or give 0 for 0', (alu, a, imm) => alu.divide(a, imm)),
  row(0x05, 'cmaxabs_i', 'The larger by magnitude, or sA in a tie', (alu, a, imm) => alu.larger(a, imm)),
  row(0x06, 'cminabs_i', 'The smaller by magnitude, or sA in a tie', (alu, a, imm) => alu.smaller(a, imm)),
];

const SCALE = row<Binary>(0x10, 'cscale_i', 'Multiply by a real immediate', (alu, a, imm) =>
  alu.scale(a, imm),
);

export function immediateInstructions(profile: Profile, round: boolean): LapuForm[] {
  const unused = unusedBit(profile);
  const immediateType = (entry: Row<Binary>, immediate: Immediate, hasSource = true): LapuForm[] => {
    const [source, rs1] = hasSource ? [' <sA>,', 'aaa'] : ['', `${unused}*3`];
    return define(
      profile,
      entry,
      `<sD>,${source} <${immediate.placeholder}>`,
      `${opcodeBits('I', entry.subop)} ${unused}*16 ddd ${rs1} ${immediate.bits(unused)}`,
      (cpu, fields) => {
        const { d, a = 0 } = fields;
        cpu.setS(d, entry.compute(cpu.alu, cpu.s(a), cpu.alu.constant(immediate.value(fields))));
      },
      { operands: { [immediate.placeholder]: immediate.operand(round) } },
    );
  };
  return [
    ...immediateType(LOAD, COMPLEX, false),
    ...ARITHMETIC.flatMap((entry) => immediateType(entry, COMPLEX)),
    ...immediateType(SCALE, profile.hasWideScale ? WIDE_REAL : NARROW_REAL),
  ];
}
