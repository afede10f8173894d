import type { Extension } from '../../define.ts';
import type { Plan } from '../../plan.ts';

// Some XuanTie cores have drafts that Lanewise does not implement. A hart can name them, so that a
// program which needs one is told so, and Vector 0.7 is never run as RVV 1.0, whose words it shares.

export const xtheadvector: Extension = {
  name: 'xtheadvector',
  summary: 'Vector 0.7, which is named but not implemented',
  conflicts: ['zve32x'],
};

export const zpn: Extension = { name: 'zpn', summary: 'The P draft, which is named but not implemented' };

interface Absent {
  readonly title: string;
  /** Bits 6:0 and 14:12 are enough to place a word. */
  hasWord(opcode: number, funct3: number): boolean;
  readonly mnemonics: RegExp;
}

const OPCODE = { loadFp: 0b0000111, storeFp: 0b0100111, vector: 0b1010111, packed: 0b1110111 };
const VECTOR_WIDTHS = [0b000, 0b101, 0b110, 0b111];

const ABSENT: ReadonlyMap<string, Absent> = new Map([
  [
    xtheadvector.name,
    {
      title: 'Vector 0.7',
      hasWord: (opcode, funct3) =>
        opcode === OPCODE.vector ||
        ([OPCODE.loadFp, OPCODE.storeFp].includes(opcode) && VECTOR_WIDTHS.includes(funct3)),
      mnemonics: /^(th\.)?v/,
    },
  ],
  [
    zpn.name,
    {
      title: 'the P extension',
      hasWord: (opcode) => opcode === OPCODE.packed,
      // Most have a lane width, or start with k for saturating or sm for a signed multiply.
      mnemonics:
        /^([a-z]+(8|16|32|64)|u?k[a-z]+|[su]m[a-z]+|u?r(add|sub)w|[sz]unpkd\d+|ave|bitrevi?|wexti?|bpick|insb|pbsada?|rdov|clrov)(\.\w+)?$/,
    },
  ],
]);

export const isAbsent = ({ name }: Extension): boolean => ABSENT.has(name);

function why(plan: Plan, owns: (absent: Absent) => boolean): string | undefined {
  const found = [...ABSENT].find(([name, absent]) => plan.has(name) && owns(absent));
  return found && `needs ${found[1].title}, which this core has but Lanewise does not implement`;
}

/** Each ends a sentence about something that belongs to a draft which this hart names. */
export function whyWordIsAbsent(plan: Plan, word: number): string | undefined {
  return why(plan, ({ hasWord }) => hasWord(word & 0x7f, (word >> 12) & 0b111));
}

export function whyMnemonicIsAbsent(plan: Plan, mnemonic: string): string | undefined {
  return why(plan, ({ mnemonics }) => mnemonics.test(mnemonic));
}

export function whyVectorsAreAbsent(plan: Plan): string | undefined {
  return why(plan, (absent) => absent === ABSENT.get(xtheadvector.name));
}
