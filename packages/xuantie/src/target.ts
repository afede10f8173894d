import type { Target } from '@lanewise/toolkit';
import { ABI_V2 } from './abi.ts';
import { type Config, enabledFeatures, OPTIONS } from './config.ts';
import { CskyCpu } from './cpu.ts';
import { cskyElf } from './elf.ts';
import { explainUnknown, instructionTable } from './instructions/index.ts';
import { cskyRegisters } from './registers.ts';
import { STATE } from './state.ts';
import { dialectOf } from './syntax/dialect.ts';
import { isLong } from './syntax/encoding.ts';
import { CskyTranslator } from './translator.ts';

/** The description that toolkit builds the library and the command line from. */
export const target: Target<Config, CskyCpu, CskyTranslator> = {
  name: 'xuantie',
  description: 'XuanTie C-SKY V2 with VDSPv2 and DSPv2',
  options: OPTIONS,

  configure(config) {
    const features = enabledFeatures(config);
    const table = instructionTable();
    return {
      instructionSet: {
        table,
        features,
        alignment: 2,
        lengthAt: (bytes, offset) => (isLong(bytes[offset + 1] << 8) ? 4 : 2),
        worksOnVectors: ({ mnemonic }) => mnemonic.startsWith('v'),
        explainUnknown,
      },
      dialect: dialectOf(table, features),
      elf: cskyElf,
      linux: { wordBytes: 4, platform: 'csky', hwcap: 0n },
      callingConvention: ABI_V2,
      stateBytes: STATE.end,
      memoryBytes: 2 ** 30,
      createCpu: (memory, system) => new CskyCpu(memory, system),
      createTranslation: (site) => new CskyTranslator(site),
      registers: cskyRegisters,
    };
  },
};
