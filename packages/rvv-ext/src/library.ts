import {
  type AssembleOptions,
  configOf,
  createLibrary,
  type DecodedInstruction,
  type DecodeOptions,
  type DisassembledLine,
  type InputFile,
  LanewiseError,
  type Library,
  type Machine,
  type MachineOptions,
  type Program,
  type Source,
  type SourceFile,
} from '@lanewise/toolkit/isa';
import type { Config } from './config.ts';
import type { Extension } from './define.ts';
import { recordedIsas } from './elf/architecture.ts';
import { e } from './extensions/i/index.ts';
import { xtheadvector } from './extensions/xthead/absent.ts';
import { buildsOn } from './isa.ts';
import { macroIncludeOf } from './macros/include.ts';
import { createTarget, type RiscvTarget, target } from './target.ts';

type SettingsOf<Added extends readonly Extension[]> = Added extends readonly [
  infer First,
  ...infer Rest extends readonly Extension[],
]
  ? (First extends Extension<infer Settings> ? Settings : object) & SettingsOf<Rest>
  : object;

/** The hart's options, with those of any extensions of your own. */
export type HartOptions<Added extends readonly Extension[] = []> = Partial<Config> &
  Partial<SettingsOf<Added>> & {
    /** Extensions from `defineExtension`. They are switched on unless `isa` is given and leaves them out. */
    readonly extensions?: Added;
  };

/** The latest few lists of extensions, so that each call need not check and build them again. */
const recentTargets: RiscvTarget[] = [];
const MOST_TARGETS_KEPT = 8;

function targetWith(extensions: readonly Extension[] = []): RiscvTarget {
  if (!Array.isArray(extensions)) throw new LanewiseError('extensions must be an array');
  if (extensions.length === 0) return target;
  const isSame = ({ added }: RiscvTarget): boolean =>
    added.length === extensions.length && added.every((extension, i) => extension === extensions[i]);
  const known = recentTargets.find(isSame);
  if (known) return known;
  recentTargets.unshift(createTarget([...extensions]));
  recentTargets.splice(MOST_TARGETS_KEPT);
  return recentTargets[0];
}

function libraryWith(extensions: readonly Extension[] | undefined): Library<Config> {
  return createLibrary(targetWith(extensions));
}

/** Assembles and links one source or several. Mistakes throw a `SourceError`. */
export function assemble<const Added extends readonly Extension[] = []>(
  source: Source | readonly SourceFile[],
  options: HartOptions<Added> & AssembleOptions = {},
): Program {
  return libraryWith(options.extensions).assemble(source, options);
}

/** One line for each instruction. Bytes that do not decode become data lines. */
export function disassemble<const Added extends readonly Extension[] = []>(
  code: Uint8Array,
  options: HartOptions<Added> & DecodeOptions = {},
): DisassembledLine[] {
  return libraryWith(options.extensions).disassemble(code, options);
}

/** The instruction at the start of `code`, or undefined if there is none. */
export function decode<const Added extends readonly Extension[] = []>(
  code: Uint8Array,
  options: HartOptions<Added> & DecodeOptions = {},
): DecodedInstruction | undefined {
  return libraryWith(options.extensions).decode(code, options);
}

/** Links relocatable objects and archives, or reads one static executable. `isa` defaults to `isaOf(files)`. */
export function link<const Added extends readonly Extension[] = []>(
  files: readonly InputFile[],
  options: HartOptions<Added> = {},
): Program {
  return libraryWith(options.extensions).link(files, {
    ...options,
    isa: options.isa ?? (options.cpu ? undefined : isaOf(files, options)),
  });
}

export function createMachine<const Added extends readonly Extension[] = []>(
  options: HartOptions<Added> & MachineOptions = {},
): Machine {
  const { extensions, ...others } = options;
  return libraryWith(extensions).createMachine(others);
}

/**
 * An ISA string for ELF files or archives: the default extensions, with the XLEN and any further
 * extensions that the files record.
 *
 * @example createMachine({ isa: isaOf(bytes) }).load(bytes);
 */
export function isaOf(
  files: Uint8Array | readonly InputFile[],
  { extensions }: { readonly extensions?: readonly Extension[] } = {},
): string {
  const named = files instanceof Uint8Array ? [{ name: 'the file', bytes: files }] : files;
  return isaSuiting(targetWith(extensions), recordedIsas(named));
}

/** The default ISA, widened to take in what toolchains recorded. The first of those gives the XLEN. */
export function isaSuiting({ catalog, options, added }: RiscvTarget, recorded: readonly string[]): string {
  const usual = catalog.parse(options.isa.default);
  const isas = recorded.map((text) => catalog.parseKnown(text));
  const { xlen } = isas[0] ?? usual;
  const wanted = [...[usual, ...isas].flatMap(({ extensions }) => extensions), ...added];
  // Code for the E base runs on the full one, but the E base would refuse the other files' code.
  const keepsE = isas.length > 0 && isas.every(({ extensions }) => extensions.includes(e));
  // Vector 0.7 has many of the words of RVV 1.0, with other meanings.
  const hasOldVectors = wanted.includes(xtheadvector);
  const suitable = wanted.filter(
    (it) => (it.xlen ?? xlen) === xlen && (it !== e || keepsE) && !(hasOldVectors && buildsOn(it, 'zvl32b')),
  );
  return catalog.close(xlen, suitable).name;
}

/**
 * GNU assembler macros for the ISA's non-standard instructions. With `asm(".include \"FILE\"");` at
 * the top of a C file, stock clang and gcc accept them in inline assembly.
 *
 * @example writeFileSync('xdot.inc', macroInclude({ extensions: [xdot] }));
 */
export function macroInclude<const Added extends readonly Extension[] = []>(
  options: HartOptions<Added> = {},
): string {
  const chosen = targetWith(options.extensions);
  return macroIncludeOf(chosen.configure(configOf(chosen, options)).plan);
}
