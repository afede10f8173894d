import { LanewiseError, printable } from '../errors.ts';

export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export const ARCHIVE_MAGIC = '!<arch>\n';

export function isElf(bytes: Uint8Array): boolean {
  return hasText(bytes, '\x7fELF');
}

/** True for an `ar` archive, such as a static library. */
export function isArchive(bytes: Uint8Array): boolean {
  return hasText(bytes, ARCHIVE_MAGIC);
}

/** True for any compiler's or linker's output that `loadElf` either loads or refuses by name. */
export function isObjectFile(bytes: Uint8Array): boolean {
  return isElf(bytes) || isArchive(bytes) || describeForeignFormat(bytes) !== undefined;
}

const MACH_O_MAGICS = ['\xce\xfa\xed\xfe', '\xcf\xfa\xed\xfe', '\xfe\xed\xfa\xce', '\xfe\xed\xfa\xcf'];
const MACH_O_UNIVERSAL_MAGIC = '\xca\xfe\xba\xbe';
const BITCODE_MAGICS = ['BC\xc0\xde', '\xde\xc0\x17\x0b'];

/** What a file is, and what to do about it, if it is in a format that people mistake for ELF. */
export function describeForeignFormat(bytes: Uint8Array): string | undefined {
  const useElf = 'not ELF; build for a Linux or bare-metal target';
  if ([...MACH_O_MAGICS, MACH_O_UNIVERSAL_MAGIC].some((magic) => hasText(bytes, magic))) {
    return `a Mach-O (macOS or iOS) file, ${useElf}`;
  }
  if (isPortableExecutable(bytes)) return `a PE (Windows) executable, ${useElf}`;
  if (isCoffObject(bytes)) return `a COFF (Windows) object, ${useElf}`;
  if (hasText(bytes, '\0asm')) return `a WebAssembly module, ${useElf}`;
  if (BITCODE_MAGICS.some((magic) => hasText(bytes, magic))) {
    return 'LLVM bitcode, not machine code; compile without -flto or -emit-llvm';
  }
  if (hasText(bytes, '!<thin>\n')) return 'a thin archive, which holds no code; give its objects instead';
  return undefined;
}

function isPortableExecutable(bytes: Uint8Array): boolean {
  const signaturePointer = 0x3c;
  if (!hasText(bytes, 'MZ') || bytes.length < signaturePointer + 4) return false;
  return hasText(bytes, 'PE\0\0', viewOf(bytes).getUint32(signaturePointer, true));
}

const COFF_MACHINES = { x86: 0x14c, x86_64: 0x8664, arm: 0x1c4, arm64: 0xaa64 };

/** COFF has no magic number: look for a known machine, no optional header, and a first section name. */
function isCoffObject(bytes: Uint8Array): boolean {
  const [optionalHeaderSize, firstSection] = [16, 20];
  if (!hasText(bytes, '.', firstSection)) return false;
  const view = viewOf(bytes);
  const isKnownMachine = Object.values(COFF_MACHINES).includes(view.getUint16(0, true));
  return isKnownMachine && view.getUint16(optionalHeaderSize, true) === 0;
}

const MACHINE_NAMES: Readonly<Record<number, string>> = {
  2: 'SPARC',
  3: '32-bit x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: '64-bit PowerPC',
  22: 'IBM Z',
  40: '32-bit Arm',
  43: 'SPARC V9',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  140: 'TI C6000',
  141: 'TI C2000',
  164: 'Hexagon',
  183: 'AArch64',
  190: 'CUDA',
  224: 'AMD GPU',
  243: 'RISC-V',
  247: 'BPF',
  252: 'C-SKY',
  258: 'LoongArch',
};

export function machineName(machine: number): string {
  return MACHINE_NAMES[machine] ?? `machine type ${machine}`;
}

/** @internal An error about a file. Names in the message come from the file, so they are made printable. */
export function fileError(name: string, message: string): LanewiseError {
  return new LanewiseError(printable(`${name}: ${message}`));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function hasText(bytes: Uint8Array, text: string, offset = 0): boolean {
  return [...text].every((character, i) => bytes[offset + i] === character.charCodeAt(0));
}
