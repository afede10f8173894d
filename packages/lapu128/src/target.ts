import {
  type Dialect,
  hexToBytes,
  type InstructionSet,
  StatementError,
  type Target,
} from '@lanewise/toolkit/isa';
import { type Config, OPTIONS } from './config.ts';
import { LapuCpu } from './cpu.ts';
import { instructionTable } from './instructions/index.ts';
import { PROFILES } from './profile.ts';
import { lapuBanks, lapuRegisters } from './registers.ts';
import { INSTRUCTION_BYTES, StateLayout } from './state.ts';
import { LapuTranslator } from './translator.ts';

/** Room for 16 million instructions. */
const CODE_BYTES = 2 ** 28;

/** `jrel 1`: there is no other instruction that does nothing in both profiles. */
const NOP = '00000000000000100000002000000003';

function dialectOf({ table, features }: InstructionSet, config: Config): Dialect {
  return {
    lineComments: ['#', ';'],
    wordBytes: INSTRUCTION_BYTES,
    instructionAlignment: INSTRUCTION_BYTES,
    addressUnit: INSTRUCTION_BYTES,
    nop: hexToBytes(NOP),
    origin: 0,
    entrySymbols: [],
    upperCaseHex: true,
    noOctal: true,
    noPreprocessor: true,
    mnemonics: () => table.mnemonics(),
    encode(statement) {
      const { mnemonic } = statement;
      const bytes = table.encode(statement, features);
      if (bytes || instructionTable({ ...config, profile: 'tools' }).formsOf(mnemonic).length === 0)
        return bytes;
      throw new StatementError(`'${mnemonic}' exists only in the tools profile`);
    },
  };
}

/** The description that toolkit builds the library and the command line from. */
export const target: Target<Config, LapuCpu, LapuTranslator> = {
  name: 'lapu128',
  description: 'LAPU-128, a processor for complex Q32.32 vectors and matrices',
  options: OPTIONS,

  configure(config) {
    const profile = PROFILES[config.profile];
    const layout = new StateLayout(config);
    const instructionSet: InstructionSet<LapuCpu, LapuTranslator> = {
      table: instructionTable(config),
      features: new Set(),
      alignment: INSTRUCTION_BYTES,
      addressUnit: INSTRUCTION_BYTES,
      lengthAt: () => INSTRUCTION_BYTES,
      explainUnknown(word) {
        const isToolsWord = instructionTable({ ...config, profile: 'tools' }).decode(word);
        return isToolsWord && `is not an instruction in ${config.profile}, but is one in the tools profile`;
      },
    };
    return {
      instructionSet,
      dialect: dialectOf(instructionSet, config),
      hasCodeMemory: true,
      stateBytes: layout.bytes,
      memoryBytes: CODE_BYTES,
      createCpu: (memory) => new LapuCpu(memory, layout, profile),
      createTranslation: (site) => new LapuTranslator(site, layout, profile),
      registers: lapuRegisters,
      banks: lapuBanks,
    };
  },
};
