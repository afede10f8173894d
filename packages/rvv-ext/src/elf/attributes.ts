import type { ElfDescription } from '@lanewise/toolkit/isa';

const SHT_RISCV_ATTRIBUTES = 0x70000003;
const EF_RISCV_RVE = 0b1000;

/** The widest float that the ABI in an ELF header's flags passes in an f register. */
export function floatBitsOfFlags(flags: number): number {
  return [0, 32, 64, 128][(flags >> 1) & 0b11];
}

export function embeddedFlag(flags: number): boolean {
  return (flags & EF_RISCV_RVE) !== 0;
}

export function abiOf({ wordBytes, header: { flags } }: ElfDescription): string {
  const suffix = embeddedFlag(flags) ? 'e' : { 32: 'f', 64: 'd', 128: 'q' }[floatBitsOfFlags(flags)];
  return (wordBytes === 8 ? 'lp64' : 'ilp32') + (suffix ?? '');
}

/** The ISA string in Tag_RISCV_arch. It is tag 5, and the only attribute whose text starts with `rv`. */
export function archOf({ sections, wordBytes }: ElfDescription): string | undefined {
  const section = sections.find(({ type }) => type === SHT_RISCV_ATTRIBUTES);
  const text = section && new TextDecoder('latin1').decode(section.bytes);
  return text?.match(new RegExp(`\x05(rv${8 * wordBytes}[ieg][a-z\\d_]*)\0`))?.[1];
}
