import type { Dialect, InstructionSet, Target } from '@lanewise/toolkit/isa';
import { AAPCS64, linuxPlatform } from './abi.ts';
import { type Config, enabledFeatures, type Feature, OPTIONS } from './config.ts';
import { ArmCpu } from './cpu.ts';
import { aarch64Elf } from './elf.ts';
import { encode, explainUnknown, instructionTable } from './instructions/index.ts';
import { armRegisters } from './registers.ts';
import { RUNTIME } from './runtime.ts';
import { stateBytes } from './state.ts';
import { withPlainElements } from './syntax/elements.ts';
import { ArmTranslator } from './translator.ts';

const INSTRUCTION_BYTES = 4;

/** The ACLE macros that kernel sources test before they use a feature. */
const FEATURE_MACROS: Readonly<Partial<Record<Feature, readonly string[]>>> = {
  crc: ['CRC32'],
  lse: ['ATOMICS'],
  rdm: ['QRDMX'],
  fp16: ['FP16_SCALAR_ARITHMETIC', 'FP16_VECTOR_ARITHMETIC'],
  fp16fml: ['FP16_FML'],
  fcma: ['COMPLEX'],
  dotprod: ['DOTPROD'],
  i8mm: ['MATMUL_INT8'],
  bf16: ['BF16', 'BF16_SCALAR_ARITHMETIC', 'BF16_VECTOR_ARITHMETIC'],
  sve: ['SVE'],
  sve2: ['SVE2'],
  sve2p1: ['SVE2p1'],
  sme: ['SME'],
  sme2p1: ['SME2p1'],
  'sme-mop4': ['SME_MOP4'],
  sme2: ['SME2'],
};

function featureMacros(features: ReadonlySet<string>): Record<string, string> {
  const names = Object.entries(FEATURE_MACROS).flatMap(([feature, macros]) =>
    features.has(feature) ? macros : [],
  );
  return Object.fromEntries(names.map((name) => [`__ARM_FEATURE_${name}`, '1']));
}

function dialectOf({ table, features }: InstructionSet): Dialect {
  return {
    lineComments: ['//'],
    wordBytes: INSTRUCTION_BYTES,
    instructionAlignment: INSTRUCTION_BYTES,
    nop: Uint8Array.of(0x1f, 0x20, 0x03, 0xd5),
    origin: 0x10000,
    predefined: {
      __aarch64__: '1',
      __ARM_ARCH: '8',
      __ARM_NEON: '1',
      ...featureMacros(features),
      __ELF__: '1',
      __linux__: '1',
      __LP64__: '1',
    },
    dataDirectives: { '.xword': 8, '.dword': 8 },
    ignoredDirectives: [
      '.arch',
      '.arch_extension',
      '.cpu',
      '.variant_pcs',
      '.aeabi_subsection',
      '.aeabi_attribute',
    ],
    mnemonics: () => table.mnemonics(),
    encode: (statement) => encode(withPlainElements(statement), features),
  };
}

/** The description that toolkit builds the library and the command line from. */
export const target: Target<Config, ArmCpu, ArmTranslator> = {
  name: 'arm-mm',
  description: 'AArch64 with its dot-product and matrix instructions',
  options: OPTIONS,

  configure(config) {
    const features = enabledFeatures(config);
    const instructionSet: InstructionSet<ArmCpu, ArmTranslator> = {
      table: instructionTable(),
      features,
      alignment: INSTRUCTION_BYTES,
      lengthAt: () => INSTRUCTION_BYTES,
      worksOnVectors: ({ syntax }) => /<[VZ]|\bza/.test(syntax),
      explainUnknown,
    };
    return {
      instructionSet,
      dialect: dialectOf(instructionSet),
      elf: aarch64Elf,
      runtime: RUNTIME,
      linux: linuxPlatform(features, config),
      callingConvention: AAPCS64,
      stateBytes: stateBytes(config.svl),
      memoryBytes: 2 ** 31,
      createCpu: (memory, system) => new ArmCpu(memory, system, config),
      createTranslation: (site) => new ArmTranslator(site, config),
      registers: armRegisters,
    };
  },
};
