import {
  createLibrary,
  type EngineName,
  hex,
  imageProgram,
  LanewiseError,
  type Machine,
  type Program,
  resolveOptions,
  type Target,
} from '@lanewise/toolkit/isa';
import type { JitWork, Subject } from '../adapter.ts';
import { CODE_ADDRESS, type Config, DATA_ADDRESS, DATA_BYTES } from '../cases.ts';

const GUEST_BYTES = 16 * 2 ** 20;

/** Far more than any case needs, and soon reached by a loop that has gone wrong. */
const MOST_STEPS = 2_000_000;

/** The subject for any target that is built on toolkit's machine. */
export function machineSubject<Options>(target: Target<Options>, given: Config, engine: EngineName): Subject {
  const config = resolveOptions(target.options, given);
  const library = createLibrary(target);
  const machine = library.createMachine({ ...config, engine, jitThreshold: 0, memory: GUEST_BYTES });
  const { dialect, hasCodeMemory } = target.configure(config);
  const origin = hasCodeMemory ? dialect.origin : CODE_ADDRESS;
  const assemble = (source: string): Program => {
    return library.assemble(source, { ...config, origin, fileName: 'asm' });
  };

  return {
    reset(program = new Uint8Array(0)) {
      const isSource = typeof program === 'string';
      const loaded = isSource
        ? assemble(program)
        : imageProgram([{ address: origin, bytes: program }], dialect.addressUnit);
      machine.load(loaded, { bare: true });
      if (hasCodeMemory) return;
      machine.memory.map(DATA_ADDRESS, DATA_BYTES);
      // Otherwise each first access would leave translated code for the reference semantics.
      machine.memory.warm(DATA_ADDRESS, DATA_BYTES);
    },
    readRegister: (name) => machine.registers.bytes(name),
    writeRegister: (name, value) => machine.registers.set(name, value),
    ...(hasCodeMemory ? bankAccess(machine) : memoryAccess(machine)),

    assemble: (source) => assemble(source).code,
    disassemble(code) {
      const lines = library.disassemble(code, { ...config, address: origin });
      return lines.every((line) => line.instruction) ? lines.map((line) => line.text).join('\n') : undefined;
    },
    run(work) {
      const { reason } = machine.run({ maxSteps: MOST_STEPS });
      if (reason === 'step-limit') {
        throw new LanewiseError(`still running, at ${hex(machine.pc)}, after ${MOST_STEPS} instructions`);
      }
      if (reason !== 'end') throw new LanewiseError('the program exited before its end');
      if (engine === 'jit') countJitWork(machine, work);
    },
  };
}

type DataAccess = Pick<Subject, 'readMemory' | 'writeMemory'>;

function memoryAccess({ memory }: Machine): DataAccess {
  return {
    readMemory: (key, size) => memory.read(dataAddress(key, size), size),
    writeMemory: (key, bytes) => memory.write(dataAddress(key, bytes.length), bytes),
  };
}

/** A key is `bank<n>:<row>:<column>`, and its bytes run along the row. */
function bankAccess({ banks }: Machine): DataAccess {
  return {
    readMemory: (key, size) => banks.read(key, [size / banks.read(key, [1]).bytes.length]).bytes,
    writeMemory: (key, bytes) => banks.write(key, bytes),
  };
}

/** Checked here, so that a case's own mistake is never taken for the trap that it expects. */
function dataAddress(key: string, size: number): number {
  const address = /^0x[\da-f]+$/.test(key) ? Number(key) : Number.NaN;
  if (address >= DATA_ADDRESS && address + size <= DATA_ADDRESS + DATA_BYTES) return address;
  const range = `${hex(DATA_ADDRESS)}..${hex(DATA_ADDRESS + DATA_BYTES - 1)}`;
  throw new LanewiseError(`the ${size} bytes at '${key}' are not within ${range}`);
}

function countJitWork({ statistics }: Machine, work: JitWork): void {
  if (statistics.instructions > 0 && statistics.regionsTranslated === 0) {
    throw new LanewiseError('jit translated nothing, so the case did not test it');
  }
  work.translated += statistics.instructions;
  for (const [mnemonic, runs] of statistics.byReference) {
    work.translated -= runs;
    work.byReference[mnemonic] = (work.byReference[mnemonic] ?? 0) + runs;
  }
}
