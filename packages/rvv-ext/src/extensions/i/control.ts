import { pseudo } from '@lanewise/toolkit/isa';
import { type Binary, type I64, i64 } from '@lanewise/toolkit/wasm';
import { alias, type Definition, INPUT_ONLY, instruction } from '../../define.ts';
import { X } from '../../state.ts';
import type { HartTranslator } from '../../translator.ts';
import { pcRelativePair } from './symbols.ts';

interface Condition {
  readonly name: string;
  readonly opposite: string;
  readonly funct3: string;
  readonly summary: string;
  holds(a: bigint, b: bigint): boolean;
  readonly translate: Binary<'i64', 'i32'>;
}

/** Sign extension keeps unsigned order, so one comparison serves both XLENs. */
const isBelow = (a: bigint, b: bigint): boolean => BigInt.asUintN(64, a) < BigInt.asUintN(64, b);

// biome-ignore format: a table
const CONDITIONS: readonly Condition[] = [
  { name: 'beq', opposite: 'bne', funct3: '000', summary: 'equal', holds: (a, b) => a === b, translate: i64.eq },
  { name: 'bne', opposite: 'beq', funct3: '001', summary: 'not equal', holds: (a, b) => a !== b, translate: i64.ne },
  { name: 'blt', opposite: 'bge', funct3: '100', summary: 'less', holds: (a, b) => a < b, translate: i64.ltS },
  { name: 'bge', opposite: 'blt', funct3: '101', summary: 'not less', holds: (a, b) => a >= b, translate: i64.geS },
  { name: 'bltu', opposite: 'bgeu', funct3: '110', summary: 'less, unsigned', holds: isBelow, translate: i64.ltU },
  { name: 'bgeu', opposite: 'bltu', funct3: '111', summary: 'not less, unsigned', holds: (a, b) => !isBelow(a, b), translate: i64.geU },
];

/** Other spellings of each branch. A register that is left out is zero. */
const SPELLINGS: Readonly<Record<string, readonly string[]>> = {
  beq: ['beqz <rs1>'],
  bne: ['bnez <rs1>'],
  blt: ['bltz <rs1>', 'bgtz <rs2>', 'bgt <rs2>, <rs1>'],
  bge: ['blez <rs2>', 'bgez <rs1>', 'ble <rs2>, <rs1>'],
  bltu: ['bgtu <rs2>, <rs1>'],
  bgeu: ['bleu <rs2>, <rs1>'],
};

const JAL_OFFSET = '+-offset[20|10:1|11|19:12]';

function branch({ name, opposite, funct3, summary, holds, translate }: Condition): Definition[] {
  const patternFor = (spelling: string): string => {
    const [rs2, rs1] = ['rs2', 'rs1'].map((field) => (spelling.includes(field) ? field : '00000'));
    return `+-offset[12|10:5] ${rs2} ${rs1} ${funct3} offset[4:1|11] 1100011`;
  };
  const own = `${name} <rs1>, <rs2>`;
  return [
    instruction(`${own}, <offset>`, patternFor(own), {
      summary: `Branch if ${summary}`,
      run(hart, { rs1, rs2, offset }) {
        if (holds(hart.x(rs1), hart.x(rs2))) hart.jumpBy(offset);
      },
      translate: (t, { rs1, rs2, offset }) => t.jumpIf(translate(t.x(rs1), t.x(rs2)), t.pc + offset),
    }),
    ...SPELLINGS[name].map((spelling) =>
      alias(`${spelling}, <offset>`, patternFor(spelling), { preferred: !spelling.includes(',') }),
    ),
    ...[own, ...SPELLINGS[name]].map((spelling) =>
      pseudo(`${spelling}, <symbol>`, {
        summary: 'Branch to a label that is more than 4 KiB away',
        expand: ({ rs1 = 0, rs2 = 0, offset }) => [`${opposite} x${rs1}, x${rs2}, 8`, `j ${offset - 4}`],
      }),
    ),
  ];
}

/** The calling convention links in ra, and in t0 for millicode. */
const isLink = (register: number): boolean => register === X.ra || register === X.t0;

function jumpAndLink(t: HartTranslator, rd: number, target: number | I64): void {
  if (isLink(rd)) t.call(target);
  else t.jump(target);
  t.setX(rd, i64.const(t.nextPc));
}

function jumps(): Definition[] {
  const jalr = (imm: string, rs1: string, rd: string): string => `${imm} ${rs1} 000 ${rd} 1100111`;
  return [
    instruction('jal <rd>, <offset>', `${JAL_OFFSET} rd 1101111`, {
      summary: 'Jump and link',
      run(hart, { rd, offset }) {
        hart.setX(rd, hart.nextPc);
        hart.jumpBy(offset);
      },
      translate: (t, { rd, offset }) => jumpAndLink(t, rd, t.pc + offset),
    }),
    alias('j <offset>', `${JAL_OFFSET} 00000 1101111`),
    alias('jal <offset>', `${JAL_OFFSET} 00001 1101111`),

    instruction('jalr <rd>, <imm>(<rs1>)', jalr('+-imm[11:0]', 'rs1', 'rd'), {
      summary: 'Jump to a register and link',
      run(hart, { rd, rs1, imm }) {
        const target = hart.address(rs1, imm) & ~1n;
        hart.setX(rd, hart.nextPc);
        hart.jumpTo(target);
      },
      translate(t, { rd, rs1, imm }) {
        const target = i64.and(t.address(rs1, imm), ~1n);
        if (rd === 0 && isLink(rs1)) t.return(target);
        else jumpAndLink(t, rd, target);
      },
    }),
    alias('ret', jalr('0*12', '00001', '00000')),
    ...[
      ['jr', '00000'],
      ['jalr', '00001'],
    ].flatMap(([name, rd]) => [
      alias(`${name} <rs1>`, jalr('0*12', 'rs1', rd)),
      alias(`${name} <imm>(<rs1>)`, jalr('+-imm[11:0]', 'rs1', rd)),
      alias(`${name} <rs1>, <imm>`, jalr('+-imm[11:0]', 'rs1', rd), INPUT_ONLY),
    ]),
    alias('jalr <rd>, <rs1>{, <imm>}', jalr('+-imm[11:0]', 'rs1', 'rd'), INPUT_ONLY),
  ];
}

const T1 = 6;

function farJumps(): Definition[] {
  const far = (link: number, base: number, offset: number): string[] =>
    pcRelativePair(base, offset, (low) => `jalr x${link}, ${low}(x${base})`);
  return [
    pseudo('call {<rd>, }<symbol>', {
      summary: 'Call a function at any distance',
      defaults: { rd: X.ra },
      expand: ({ rd, offset }) => far(rd, rd, offset),
    }),
    pseudo('tail <symbol>', {
      summary: 'Jump to a function at any distance, using t1',
      expand: ({ offset }) => far(X.zero, T1, offset),
    }),
    pseudo('jump <symbol>, <rs1>', {
      summary: 'Jump any distance, with a scratch register',
      expand: ({ rs1, offset }) => far(X.zero, rs1, offset),
    }),
  ];
}

export function controlInstructions(): Definition[] {
  return [...CONDITIONS.flatMap(branch), ...jumps(), ...farJumps()];
}
