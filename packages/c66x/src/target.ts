import {
  type Architecture,
  createLibrary,
  type Dialect,
  type InstructionSet,
  MAX_GUEST_BYTES,
  type Target,
} from '@lanewise/toolkit/isa';
import { EABI } from './abi.ts';
import { C66Cpu } from './cpu.ts';
import { c6000Elf } from './elf.ts';
import { FETCH_BYTES } from './instructions/fetch-address.ts';
import { instructionTable } from './instructions/index.ts';
import { PipelineEngine } from './pipeline/engine.ts';
import { c66Registers } from './registers.ts';
import { STATE } from './state.ts';
import { disassemblePackets } from './syntax/disassemble.ts';
import { TiSource } from './syntax/source.ts';

/** The C66x has no options. */
export type Config = Record<never, never>;

const INSTRUCTION_BYTES = 4;

const DIALECT: Dialect = {
  lineComments: [';'],
  wordBytes: INSTRUCTION_BYTES,
  instructionAlignment: INSTRUCTION_BYTES,
  nop: new Uint8Array(INSTRUCTION_BYTES),
  origin: 0x10000,
  entrySymbols: ['_c_int00', '_start', 'main'],
  noPreprocessor: true,
  cPrecedence: true,
  parallelMark: '||',
  createSyntax: () => new TiSource(),
  mnemonics: () => instructionTable().mnemonics(),
  encode: (statement) =>
    statement.mnemonic === '' ? (statement.state as TiSource).packets.encode(statement) : undefined,
};

function assembleAt(source: string, origin: number): Uint8Array {
  return createLibrary(target).assemble(source, { origin }).code;
}

const INSTRUCTION_SET: InstructionSet = {
  get table() {
    return instructionTable();
  },
  features: new Set(),
  alignment: 2,
  lengthAt: () => INSTRUCTION_BYTES,
  blocks: {
    bytes: FETCH_BYTES,
    disassemble: (code, address) => disassemblePackets(code, address, assembleAt),
  },
};

const ARCHITECTURE: Architecture<C66Cpu> = {
  instructionSet: INSTRUCTION_SET as Architecture<C66Cpu>['instructionSet'],
  dialect: DIALECT,
  elf: c6000Elf,
  // The guest makes no system calls. The process gives it a stack and the standard streams.
  linux: { wordBytes: 4, platform: 'c6x', hwcap: 0n },
  callingConvention: EABI,
  stateBytes: STATE.bytes,
  // KeyStone devices have their external memory at 0x80000000.
  memoryBytes: MAX_GUEST_BYTES,
  createCpu: (memory, system) => new C66Cpu(memory, system),
  createEngine: (parts) => new PipelineEngine(parts),
  registers: c66Registers,
};

/** The description that toolkit builds the library and the command line from. */
export const target: Target<Config, C66Cpu> = {
  name: 'c66x',
  description: 'The TI C66x, which also runs C62x, C64x, C64x+, C67x and C674x code',
  options: {},
  configure: () => ARCHITECTURE,
};
