import { Names } from '@lanewise/toolkit/isa';
import { alias, defineExtension, type HartForm, type Xlen } from '../../define.ts';
import type { Plan } from '../../plan.ts';
import { X } from '../../state.ts';
import { upperOperand } from '../../syntax/operands.ts';
import { d } from '../d/index.ts';
import { f } from '../f/index.ts';
import { i } from '../i/index.ts';
import { zicsr } from '../zicsr/index.ts';
import { type Compress, compressedFrom } from './expansion.ts';

/** How the offset of a 4-byte or an 8-byte access is spread over an instruction. */
const OFFSETS = {
  w: { low: 'imm[2|6]', stackLoad: 'imm[4:2|7:6]', stackStore: 'imm[5:2|7:6]' },
  d: { low: 'imm[7:6]', stackLoad: 'imm[4:3|8:6]', stackStore: 'imm[5:3|8:6]' },
};

/** The load and the store of one size, through a register and through sp. `code` is bits 14:13. */
function accesses(short: Compress, file: 'r' | 'f', size: 'w' | 'd', code: string): HartForm[] {
  const [load, store] = file === 'f' ? [`fl${size}`, `fs${size}`] : [`l${size}`, `s${size}`];
  const [rd, rs2] = [`${file}d`, `${file}s2`];
  const { low, stackLoad, stackStore } = OFFSETS[size];
  return [
    short(
      `c.${load} <${rd}'>, <imm>(<rs1'>)`,
      `0${code} imm[5:3] rs1' ${low} ${rd}' 00`,
      `${load} ${rd}', imm(rs1')`,
    ),
    short(
      `c.${store} <${rs2}'>, <imm>(<rs1'>)`,
      `1${code} imm[5:3] rs1' ${low} ${rs2}' 00`,
      `${store} ${rs2}', imm(rs1')`,
    ),
    short(
      `c.${load}sp <${rd}>, <imm>(<sp>)`,
      `0${code} imm[5] ${rd} ${stackLoad} 10`,
      `${load} ${rd}, imm(sp)`,
      {
        nonZero: ['rd'],
      },
    ),
    short(
      `c.${store}sp <${rs2}>, <imm>(<sp>)`,
      `1${code} ${stackStore} ${rs2} 10`,
      `${store} ${rs2}, imm(sp)`,
    ),
  ];
}

function control(short: Compress, xlen: Xlen): HartForm[] {
  const jump = '+-offset[11|4|9:8|10|6|7|3:1|5]';
  const branch = "+-offset[8|4:3] rs1' offset[7:6|2:1|5]";
  return [
    short('c.j <offset>', `101 ${jump} 01`, 'jal x0, offset'),
    ...(xlen === 32 ? [short('c.jal <offset>', `001 ${jump} 01`, 'jal ra, offset')] : []),
    short('c.jr <rs1>', '100 0 rs1 00000 10', 'jalr x0, 0(rs1)', { nonZero: ['rs1'], overrides: true }),
    short('c.ebreak', '100 1 00000 00000 10', 'ebreak', { overrides: true }),
    short('c.jalr <rs1>', '100 1 rs1 00000 10', 'jalr ra, 0(rs1)', { nonZero: ['rs1'], overrides: true }),
    short("c.beqz <rs1'>, <offset>", `110 ${branch} 01`, "beq rs1', x0, offset", {
      alsoReplaces: ["beq x0, rs1', offset"],
    }),
    short("c.bnez <rs1'>, <offset>", `111 ${branch} 01`, "bne rs1', x0, offset", {
      alsoReplaces: ["bne x0, rs1', offset"],
    }),
    short('c.unimp', '000 0*8 000 00', 'unimp', { overrides: true }),
  ];
}

function withImmediates(short: Compress, xlen: Xlen): HartForm[] {
  const top = xlen === 64 ? 'shamt[5]' : '0';
  const shifts = { hintIfZero: ['rd', 'shamt'] };
  return [
    short('c.nop', '000 0 00000 00000 01', 'addi x0, x0, 0', { overrides: true }),
    short('c.li <rd>, <imm>', '010 +-imm[5] rd imm[4:0] 01', 'addi rd, x0, imm', {
      hintIfZero: ['rd'],
      alsoReplaces: xlen === 64 ? ['addiw rd, x0, imm'] : [],
    }),
    short('c.addi <rd>, <imm>', '000 +-imm[5] rd imm[4:0] 01', 'addi rd, rd, imm', {
      hintIfZero: ['rd', 'imm'],
    }),
    alias('c.nop <imm>', '000 +-imm[5] 00000 imm[4:0] 01', { preferred: ({ imm }) => imm !== 0 }),
    short('c.addi16sp <sp>, <imm>', '011 +-imm[9] 00010 imm[4|6|8:7|5] 01', 'addi sp, sp, imm', {
      nonZero: ['imm'],
      overrides: true,
    }),
    short("c.addi4spn <rd'>, <sp>, <imm>", "000 imm[5:4|9:6|2|3] rd' 00", "addi rd', sp, imm", {
      nonZero: ['imm'],
    }),
    short('c.lui <rd>, <imm>', '011 +-imm[17] rd imm[16:12] 01', 'lui rd, imm', {
      operands: { imm: upperOperand(xlen) },
      nonZero: ['imm'],
      hintIfZero: ['rd'],
      reserved: ({ rd }) => (rd === X.sp ? 'rd must not be sp' : undefined),
    }),
    short('c.slli <rd>, <shamt>', `000 ${top} rd shamt[4:0] 10`, 'slli rd, rd, shamt', shifts),
    short("c.srli <rd'>, <shamt>", `100 ${top} 00 rd' shamt[4:0] 01`, "srli rd', rd', shamt", shifts),
    short("c.srai <rd'>, <shamt>", `100 ${top} 01 rd' shamt[4:0] 01`, "srai rd', rd', shamt", shifts),
    short("c.andi <rd'>, <imm>", "100 +-imm[5] 10 rd' imm[4:0] 01", "andi rd', rd', imm"),
  ];
}

function onPopularRegisters(short: Compress, name: string, word: 0 | 1, code: string): HartForm {
  return short(`c.${name} <rd'>, <rs2'>`, `100 ${word} 11 rd' ${code} rs2' 01`, `${name} rd', rd', rs2'`, {
    alsoReplaces: name.startsWith('sub') ? [] : [`${name} rd', rs2', rd'`],
  });
}

function withRegisters(short: Compress): HartForm[] {
  const rules = { nonZero: ['rs2'], hintIfZero: ['rd'] };
  return [
    short('c.mv <rd>, <rs2>', '100 0 rd rs2 10', 'add rd, x0, rs2', {
      ...rules,
      alsoReplaces: ['add rd, rs2, x0', 'addi rd, rs2, 0'],
    }),
    short('c.add <rd>, <rs2>', '100 1 rd rs2 10', 'add rd, rd, rs2', {
      ...rules,
      alsoReplaces: ['add rd, rs2, rd'],
    }),
    onPopularRegisters(short, 'sub', 0, '00'),
    onPopularRegisters(short, 'xor', 0, '01'),
    onPopularRegisters(short, 'or', 0, '10'),
    onPopularRegisters(short, 'and', 0, '11'),
  ];
}

function onlyOnRv64(short: Compress): HartForm[] {
  return [
    ...accesses(short, 'r', 'd', '11'),
    short('c.addiw <rd>, <imm>', '001 +-imm[5] rd imm[4:0] 01', 'addiw rd, rd, imm', { nonZero: ['rd'] }),
    onPopularRegisters(short, 'subw', 1, '00'),
    onPopularRegisters(short, 'addw', 1, '01'),
  ];
}

function integerInstructions(plan: Plan): HartForm[] {
  const short = compressedFrom(plan, i, zicsr);
  return [
    ...accesses(short, 'r', 'w', '10'),
    ...control(short, plan.xlen),
    ...withImmediates(short, plan.xlen),
    ...withRegisters(short),
    ...(plan.xlen === 64 ? onlyOnRv64(short) : []),
  ];
}

export const zca = defineExtension({
  name: 'zca',
  summary: 'Compressed integer instructions',
  ratified: '1.0',
  operands() {
    const names = new Names('sp', [], { sp: X.sp, x2: X.sp });
    return { sp: { parse: (parser) => names.parse(parser) !== undefined, print: () => 'sp' } };
  },
  predefined: () => ({ __riscv_compressed: '1' }),
  instructions: (_, plan) => integerInstructions(plan),
});

export const zcf = defineExtension({
  name: 'zcf',
  summary: 'Compressed single-precision loads and stores',
  ratified: '1.0',
  xlen: 32,
  needs: [zca, f],
  impliedBy: ['c', 'f'],
  instructions: (_, plan) => accesses(compressedFrom(plan, f), 'f', 'w', '11'),
});

export const zcd = defineExtension({
  name: 'zcd',
  summary: 'Compressed double-precision loads and stores',
  ratified: '1.0',
  needs: [zca, d],
  impliedBy: ['c', 'd'],
  instructions: (_, plan) => accesses(compressedFrom(plan, d), 'f', 'd', '01'),
});

export const c = defineExtension({
  name: 'c',
  summary: 'Compressed instructions',
  ratified: '2.0',
  needs: [zca],
});
