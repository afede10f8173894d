import type { Dialect } from './assembler/dialect.ts';
import type { ElfArchitecture } from './elf/architecture.ts';
import type { Site, Translation } from './jit/translation.ts';
import type { LinuxOptions } from './linux/process.ts';
import type { CallingConvention } from './machine/arguments.ts';
import type { Bank } from './machine/banks.ts';
import type { Cpu, System } from './machine/cpu.ts';
import type { Engine, EngineParts } from './machine/engine.ts';
import type { Register } from './machine/registers.ts';
import type { Memory } from './memory/memory.ts';
import type { Options } from './options.ts';
import type { Runtime } from './runtime.ts';
import type { InstructionSet } from './table/instruction-set.ts';

/** One ISA in one configuration: all that toolkit needs to assemble, disassemble and run it. */
export type Architecture<C extends Cpu = Cpu, T extends Translation = Translation> = Description<C, T> &
  (Translated<T> | SelfDriven<C>);

interface Translated<T> {
  createTranslation(site: Site): T;
}

/** For a processor whose steps are not single instructions, such as a VLIW with a visible pipeline. */
interface SelfDriven<C> {
  createEngine(parts: EngineParts<C>): Engine;
}

interface Description<C extends Cpu, T extends Translation> {
  readonly instructionSet: InstructionSet<C, T>;
  readonly dialect: Dialect;
  readonly elf?: ElfArchitecture;
  readonly runtime?: Runtime;
  readonly linux?: Omit<LinuxOptions, 'host'>;
  readonly callingConvention?: CallingConvention<C>;
  /** How much linear memory, from offset 0, the processor keeps its registers in. */
  readonly stateBytes: number;
  /** The default size of the guest's address space. */
  readonly memoryBytes: number;
  /** Set when the address space holds nothing but the program. A run then ends on leaving it, in either direction. */
  readonly hasCodeMemory?: boolean;
  createCpu(memory: Memory, system: System): C;
  registers(cpu: C): readonly Register[];
  /** Data memories outside the address space. Their bytes are part of `stateBytes`. */
  banks?(cpu: C): readonly Bank[];
}

/** An ISA. A target package defines one, and gets its library and its command line from it. */
export interface Target<Config = unknown, C extends Cpu = Cpu, T extends Translation = Translation> {
  /** The package's folder name, which is also `target` in a vector file. */
  readonly name: string;
  readonly description: string;
  readonly options: Options<Config>;
  /** @internal */
  configure(config: Config): Architecture<C, T>;
}
