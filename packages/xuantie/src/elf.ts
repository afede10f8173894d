import {
  absolute,
  type BitSlice,
  dataField,
  type ElfArchitecture,
  type RelocationField,
  type RelocationRule,
  type RelocationTerms,
  relative,
  relocationField,
  relocationRange,
} from '@lanewise/toolkit/isa';

const EM_CSKY = 252;
const ABI_SHIFT = 28;
const ABI_V1 = 1;

/** A field in the low `bits` of a 32-bit instruction, whose high halfword is stored first. */
function longField(bits: number, scale: number): RelocationField {
  const inLowHalf: BitSlice = { high: Math.min(bits, 16) + scale - 1, low: scale, at: 16 };
  const inHighHalf: BitSlice[] = bits > 16 ? [{ high: bits + scale - 1, low: 16 + scale, at: 0 }] : [];
  return relocationField(4, inLowHalf, ...inHighHalf);
}

function branch(name: string, bits: number, field = longField(bits, 1)): RelocationRule {
  return {
    name: `R_CKCORE_PCREL_${name}`,
    value: relative,
    field,
    range: relocationRange('signed', bits + 1),
    alignment: 2,
  };
}

function literal(name: string, bits: number, field: RelocationField): RelocationRule {
  const value = ({ S, A, P }: RelocationTerms): bigint => S + A - (P & ~3n);
  return {
    name: `R_CKCORE_PCREL_${name}`,
    value,
    field,
    range: relocationRange('unsigned', bits + 2),
    alignment: 4,
  };
}

export const cskyElf: ElfArchitecture = {
  machine: EM_CSKY,
  name: 'C-SKY',
  wordBytes: [4],
  relativeRelocation: 9,
  whyRefused: ({ header }) =>
    header.flags >>> ABI_SHIFT === ABI_V1 ? 'it is for ABI V1 (ck510 and ck610), not C-SKY V2' : undefined,
  relocations: {
    0: { name: 'R_CKCORE_NONE' },
    1: { name: 'R_CKCORE_ADDR32', value: absolute, field: dataField(4) },
    5: { name: 'R_CKCORE_PCREL32', value: relative, field: dataField(4) },
    19: branch('IMM26BY2', 26),
    20: branch('IMM16BY2', 16),
    21: literal('IMM16BY4', 16, longField(16, 2)),
    22: branch('IMM10BY2', 10, relocationField(2, { high: 10, low: 1, at: 0 })),
    24: { name: 'R_CKCORE_ADDR_HI16', value: absolute, field: longField(16, 16) },
    25: { name: 'R_CKCORE_ADDR_LO16', value: absolute, field: longField(16, 0) },
    // This allows a `jsri` to become a `bsr`, but it works as it is.
    40: { name: 'R_CKCORE_PCREL_JSR_IMM26BY2' },
    43: branch('IMM18BY2', 18),
    50: literal('IMM7BY4', 7, relocationField(2, { high: 6, low: 2, at: 0 }, { high: 8, low: 7, at: 8 })),
    60: { name: 'R_CKCORE_NOJSRI' },
    61: { name: 'R_CKCORE_CALLGRAPH' },
    63: branch('BLOOP_IMM4BY4', 4, relocationField(4, { high: 4, low: 1, at: 28 })),
    64: branch('BLOOP_IMM12BY4', 12),
  },
};
