import { LanewiseError } from '../errors.ts';
import type { Program } from '../program.ts';
import type { ElfArchitecture, ElfDescription } from './architecture.ts';
import { readArchive } from './archive.ts';
import { ADDRESS_LIMIT, DEFAULT_ORIGIN, ET_CORE, ET_DYN, ET_EXEC, ET_REL } from './constants.ts';
import { ElfFile } from './elf-file.ts';
import { loadExecutable } from './executable.ts';
import { fileError, type InputFile, isArchive, isObjectFile } from './identify.ts';
import { link } from './linker.ts';
import { SymbolTable } from './symbol-table.ts';

export interface LoadElfOptions {
  /** Where objects or a position-independent executable start. The default is 0x400000. */
  readonly origin?: number;
  /** The address of a symbol that no file defines. It must be within reach of the code that uses it. */
  readonly externals?: (name: string) => number | undefined;
}

/**
 * Loads one static executable, or links relocatable objects and `ar` archives.
 *
 * An archive gives only the members that the objects need, or all of them if there are no objects.
 * A symbol that nothing defines gets an unmapped address, listed in `Program.unresolved`.
 *
 * @example
 * const program = loadElf(architecture, [{ name: 'gemm.o', bytes }]);
 */
export function loadElf(
  architecture: ElfArchitecture,
  files: readonly InputFile[],
  { origin = DEFAULT_ORIGIN, externals }: LoadElfOptions = {},
): Program {
  if (files.length === 0) throw new LanewiseError('there is no file to load');
  if (!Number.isInteger(origin) || origin < 0 || origin >= ADDRESS_LIMIT) {
    throw new LanewiseError(`the origin, ${origin}, is not an address below 4 GiB`);
  }
  const objects = files
    .filter(({ bytes }) => !isArchive(bytes))
    .map((file) => new ElfFile(file, architecture));
  if (files.length === 1 && objects.length === 1 && isLinked(objects[0])) {
    requireSuitable(architecture, objects);
    return loadExecutable(objects[0], architecture, origin);
  }
  const members = files
    .filter(({ bytes }) => isArchive(bytes))
    .flatMap(readArchive)
    .filter(({ bytes }) => isObjectFile(bytes))
    .map((member) => new ElfFile(member, architecture));

  const inputs = [...objects, ...members];
  if (inputs.length === 0) throw fileError(files[0].name, 'the archive holds no objects');
  for (const input of inputs) requireLinkable(input, inputs[0]);
  const symbols = objects.length > 0 ? new SymbolTable(objects, members) : new SymbolTable(members, []);
  requireSuitable(architecture, symbols.files);
  const elf = { type: 'objects', flags: symbols.files[0].header.flags } as const;
  return { ...link(symbols, architecture, { origin, externals }), elf };
}

/** Describes an ELF file, or each object in an archive, so that a target can configure itself to suit. */
export function describeElf(architecture: ElfArchitecture, file: InputFile): ElfDescription[] {
  const files = isArchive(file.bytes) ? readArchive(file).filter(({ bytes }) => isObjectFile(bytes)) : [file];
  return files.map((each) => new ElfFile(each, architecture));
}

function requireSuitable({ whyRefused }: ElfArchitecture, files: readonly ElfFile[]): void {
  for (const file of files) {
    const reason = whyRefused?.(file, files[0]);
    if (reason) throw file.error(reason);
  }
}

function isLinked({ header }: ElfFile): boolean {
  return header.type === ET_EXEC || header.type === ET_DYN;
}

function requireLinkable(file: ElfFile, first: ElfFile): void {
  if (isLinked(file)) {
    throw file.error('an executable or shared library cannot be linked with other files; give objects (-c)');
  }
  if (file.header.type === ET_CORE) throw file.error('this is a core dump, not a program');
  if (file.header.type !== ET_REL) throw file.corrupt(`${file.header.type} is not a type of ELF file`);
  if (file.sections.length === 0) throw file.corrupt('it has no sections');
  if (file.wordBytes !== first.wordBytes) {
    throw file.error(
      `this object is ${8 * file.wordBytes}-bit, but ${first.name} is ${8 * first.wordBytes}-bit`,
    );
  }
}
