import {
  absolute,
  dataField,
  type ElfArchitecture,
  type RelocationFormula,
  type RelocationRule,
  relative,
  relocationField,
  relocationRange,
} from '@lanewise/toolkit/isa';
import { FETCH_BYTES } from './instructions/fetch-address.ts';
import { STATIC_BASE } from './state.ts';

const EM_TI_C6000 = 140;

const fromStaticBase: RelocationFormula = ({ S, A, B }) => S + A - B;
const packetOf = (address: bigint): bigint => address & -BigInt(FETCH_BYTES);
const fromPacket: RelocationFormula = ({ S, A, P }) => S + A - packetOf(P);
/** The addend is the distance back to the instruction that read the program counter. */
const fromAnchor: RelocationFormula = ({ S, A, P }) => S - packetOf(packetOf(P) - A);

function data(name: string, bytes: number): RelocationRule {
  return { name, value: absolute, field: dataField(bytes), range: relocationRange('either', 8 * bytes) };
}

function branch(name: string, bits: number, at: number): RelocationRule {
  const field = relocationField(4, { high: bits + 1, low: 2, at });
  return { name, value: fromPacket, field, range: relocationRange('signed', bits + 2), alignment: 4 };
}

/** The 16 bits of a value from bit `low` up, in an MVK or MVKH. */
function half(name: string, value: RelocationFormula, low: number): RelocationRule {
  return { name, value, field: relocationField(4, { high: low + 15, low, at: 7 }) };
}

function nearOffset(name: string, shift: number): RelocationRule {
  const field = relocationField(4, { high: shift + 14, low: shift, at: 8 });
  return {
    name,
    value: fromStaticBase,
    field,
    range: relocationRange('unsigned', 15 + shift),
    alignment: 2 ** shift,
  };
}

const DYNAMIC = 'this is for dynamic linking; compile without --dsbt and --pic';

export const c6000Elf: ElfArchitecture = {
  machine: EM_TI_C6000,
  name: 'TI C6000',
  wordBytes: [4],
  nearData: { sections: /^\.(bss|neardata|rodata)\b/, symbol: STATIC_BASE },
  relocations: {
    0: { name: 'R_C6000_NONE' },
    1: data('R_C6000_ABS32', 4),
    2: data('R_C6000_ABS16', 2),
    3: data('R_C6000_ABS8', 1),
    4: branch('R_C6000_PCR_S21', 21, 7),
    5: branch('R_C6000_PCR_S12', 12, 16),
    6: branch('R_C6000_PCR_S10', 10, 13),
    7: branch('R_C6000_PCR_S7', 7, 16),
    8: { ...half('R_C6000_ABS_S16', absolute, 0), range: relocationRange('signed', 16) },
    9: half('R_C6000_ABS_L16', absolute, 0),
    10: half('R_C6000_ABS_H16', absolute, 16),
    11: nearOffset('R_C6000_SBR_U15_B', 0),
    12: nearOffset('R_C6000_SBR_U15_H', 1),
    13: nearOffset('R_C6000_SBR_U15_W', 2),
    14: { ...half('R_C6000_SBR_S16', fromStaticBase, 0), range: relocationRange('signed', 16) },
    15: half('R_C6000_SBR_L16_B', fromStaticBase, 0),
    16: half('R_C6000_SBR_L16_H', fromStaticBase, 1),
    17: half('R_C6000_SBR_L16_W', fromStaticBase, 2),
    18: half('R_C6000_SBR_H16_B', fromStaticBase, 16),
    19: half('R_C6000_SBR_H16_H', fromStaticBase, 17),
    20: half('R_C6000_SBR_H16_W', fromStaticBase, 18),
    21: { name: 'R_C6000_SBR_GOT_U15_W', refusal: DYNAMIC },
    22: { name: 'R_C6000_SBR_GOT_L16_W', refusal: DYNAMIC },
    23: { name: 'R_C6000_SBR_GOT_H16_W', refusal: DYNAMIC },
    24: { name: 'R_C6000_DSBT_INDEX', refusal: DYNAMIC },
    25: {
      name: 'R_C6000_PREL31',
      value: relative,
      field: relocationField(4, { high: 31, low: 1, at: 0 }),
    },
    28: { name: 'R_C6000_EHTYPE', value: fromStaticBase, field: dataField(4) },
    29: half('R_C6000_PCR_H16', fromAnchor, 16),
    30: half('R_C6000_PCR_L16', fromAnchor, 0),
    253: { name: 'R_C6000_ALIGN' },
    254: { name: 'R_C6000_FPHEAD' },
    255: { name: 'R_C6000_NOCMP' },
  },
};
