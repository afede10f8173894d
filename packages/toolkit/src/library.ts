import { type AssembleOptions, assembleProgram, type Source, type SourceFile } from './assembler/assemble.ts';
import {
  type DecodedInstruction,
  type DisassembledLine,
  decodeInstruction,
  disassembleLines,
} from './disassembler.ts';
import { DEFAULT_ORIGIN } from './elf/constants.ts';
import type { InputFile } from './elf/identify.ts';
import { loadElf } from './elf/load.ts';
import { LanewiseError } from './errors.ts';
import { Machine } from './machine/machine.ts';
import { MACHINE_OPTIONS, type MachineOptions, type MachineSettings } from './machine/settings.ts';
import { type Options, resolveOptions } from './options.ts';
import type { Program } from './program.ts';
import { withRuntime } from './runtime.ts';
import type { Architecture, Target } from './target.ts';

export interface DecodeOptions {
  /** Where the bytes stand, for branch targets. The default is where the assembler would put them. */
  readonly address?: number;
}

/** What every target package exports. Each function also takes the target's own options. */
export interface Library<Config> {
  /** Assembles and links one source or several. Mistakes throw a `SourceError`. */
  assemble(source: Source | readonly SourceFile[], options?: Partial<Config> & AssembleOptions): Program;
  /** One line for each instruction. Bytes that do not decode become data lines. */
  disassemble(code: Uint8Array, options?: Partial<Config> & DecodeOptions): DisassembledLine[];
  /** The instruction at the start of `code`, or undefined if there is none. */
  decode(code: Uint8Array, options?: Partial<Config> & DecodeOptions): DecodedInstruction | undefined;
  /** Links relocatable objects and archives, or reads one static executable. */
  link(files: readonly InputFile[], options?: Partial<Config>): Program;
  createMachine(options?: Partial<Config> & MachineOptions): Machine;
}

export function createLibrary<Config>(target: Target<Config>): Library<Config> {
  const configure = (options: object): Architecture => target.configure(configOf(target, options));
  return {
    assemble(source, options = {}) {
      const architecture = configure(options);
      const { origin = architecture.dialect.origin } = options;
      return withRuntime(architecture, { ...options, origin }, (externals) =>
        assembleProgram(architecture.dialect, source, { ...options, externals }),
      );
    },
    disassemble(code, options = {}) {
      const { instructionSet, dialect } = configure(options);
      return [
        ...disassembleLines(instructionSet, dialect.wordBytes, code, options.address ?? dialect.origin),
      ];
    },
    decode(code, options = {}) {
      const { instructionSet, dialect } = configure(options);
      return decodeInstruction(instructionSet, code, 0, options.address ?? dialect.origin);
    },
    link(files, options = {}) {
      const architecture = configure(options);
      const { elf } = architecture;
      if (!elf) throw new LanewiseError(`${target.name} has no ELF files`);
      return withRuntime(architecture, { origin: DEFAULT_ORIGIN }, (externals) =>
        loadElf(elf, files, { externals }),
      );
    },
    createMachine({ host, ...options } = {}) {
      const allOptions = { ...target.options, ...MACHINE_OPTIONS } as Options<Config & MachineSettings>;
      const settings = resolveOptions(allOptions, options);
      const config = configOf(target, options);
      return new Machine(target.configure(config), describeConfig(target, config), settings, host);
    },
  };
}

/** The target's own options among `options`, checked and with defaults. */
export function configOf<Config>(target: Target<Config>, options: object): Config {
  const own = Object.entries(options).filter(([name]) => Object.hasOwn(target.options, name));
  return resolveOptions(target.options, Object.fromEntries(own));
}

/** Leaves out defaults, so that a later release's new option does not disown old snapshots. */
function describeConfig<Config>(target: Target<Config>, config: Config): string {
  const names = (Object.keys(target.options) as (keyof Config & string)[]).sort();
  const chosen = names.filter((name) => String(config[name]) !== String(target.options[name].default));
  return [target.name, ...chosen.map((name) => `${name}=${config[name]}`)].join(' ');
}
