import { type Dialect, type Statement, StatementError, valueToBytes } from '@lanewise/toolkit/isa';
import type { Feature } from '../config.ts';
import type { CskyTable } from '../instructions/table.ts';
import { isRegisterName } from './registers.ts';
import { printedStatement, renamed } from './statements.ts';

const NOP = Uint8Array.of(0x03, 0x6c);

/** Other names that GNU as has for instructions. */
const SYNONYMS = new Map(
  Object.entries({
    add: 'addu',
    sub: 'subu',
    mul: 'mult',
    'muls.h': 'mulsh',
    rori: 'rotri',
    jbsr: 'bsr',
    ld: 'ld.w',
    ldw: 'ld.w',
    ldh: 'ld.h',
    ldb: 'ld.b',
    ldhs: 'ld.hs',
    ldbs: 'ld.bs',
    st: 'st.w',
    stw: 'st.w',
    sth: 'st.h',
    stb: 'st.b',
  }),
);

/** Branches that reach anywhere: the plain branch, and the one with the opposite condition. */
const JUMPS = new Map(
  Object.entries({
    jbr: ['br'],
    jbt: ['bt', 'bf'],
    jbf: ['bf', 'bt'],
    jbez: ['bez', 'bnez'],
    jbnez: ['bnez', 'bez'],
    jbhz: ['bhz', 'blsz'],
    jhz: ['bhz', 'blsz'],
    jblsz: ['blsz', 'bhz'],
    jblz: ['blz', 'bhsz'],
    jbhsz: ['bhsz', 'blz'],
  }),
);

/** `jmpi`, the word that it reads, and two bytes that let the word be aligned wherever this starts. */
const FAR_JUMP_BYTES = 10;
const BRANCH_REACH = 0x10000;

function isOutOfReach(statement: Statement, labelAt: number): boolean {
  if (isRegisterName(statement.operands.slice(labelAt).toLowerCase())) return false;
  const target = statement.expression(labelAt)?.value;
  const distance = target ? Number(target.value - statement.here().value) : 0;
  return Math.abs(distance) >= BRANCH_REACH && distance % 2 === 0;
}

/** The macros that the vendor's GCC defines, which sources test before they use a feature. */
export function predefinedMacros(features: ReadonlySet<Feature>): Record<string, string> {
  return {
    __csky__: '2',
    __CSKY__: '2',
    __CSKYABIV2__: '1',
    __cskyLE__: '1',
    __CSKYLE__: '1',
    ...(features.has('dsp2') && { __CSKY_DSPV2__: '1' }),
    ...(features.has('vdsp2') && { __CSKY_VDSPV2__: '1' }),
  };
}

export function dialectOf(table: CskyTable, features: ReadonlySet<Feature>): Dialect {
  const encodeLine = (line: string): number[] => [...(table.encode(printedStatement(line), features) ?? [])];

  function encodeJump(statement: Statement, [branch, opposite]: readonly string[]): Uint8Array | undefined {
    const labelAt = /^(?:\w+\s*,\s*)?/.exec(statement.operands)?.[0].length ?? 0;
    try {
      const bytes = table.encode(renamed(statement, branch), features);
      if ((statement.reservedBytes ?? 0) < FAR_JUMP_BYTES) return bytes;
    } catch (error) {
      if (!(error instanceof StatementError && isOutOfReach(statement, labelAt))) throw error;
    }
    const register = statement.operands
      .slice(0, labelAt)
      .replace(/^\w+/, (name) => statement.registerAlias(name) ?? name);
    const skip = opposite ? encodeLine(`${opposite}32 ${register}.+${4 + FAR_JUMP_BYTES}`) : [];
    const word = [...valueToBytes(statement.expression(labelAt)?.value.value ?? 0n, 4)];
    const isAligned = statement.here().value % 4n === 0n;
    const jump = isAligned
      ? [...encodeLine('jmpi [.+4]'), ...word, ...NOP]
      : [...encodeLine('jmpi [.+8]'), ...NOP, ...word];
    return Uint8Array.from([...skip, ...jump]);
  }

  return {
    lineComments: ['//', '#'],
    wordBytes: 4,
    instructionAlignment: 2,
    nop: NOP,
    highHalfwordFirst: true,
    relaxes: true,
    origin: 0x10000,
    predefined: { ...predefinedMacros(features), __ELF__: '1' },
    ignoredDirectives: ['.import', '.literals', '.no_literal_dump', '.stack_size', '.csky_attribute'],
    mnemonics: () => [...table.mnemonics(), ...SYNONYMS.keys(), ...JUMPS.keys()],
    encode(statement) {
      const jump = JUMPS.get(statement.mnemonic);
      if (jump) return encodeJump(statement, jump);
      return table.encode(
        renamed(statement, SYNONYMS.get(statement.mnemonic) ?? statement.mnemonic),
        features,
      );
    },
  };
}
