import {
  absolute,
  type BitSlice,
  dataField,
  type ElfArchitecture,
  type RelocationEncoding,
  type RelocationField,
  type RelocationFormula,
  type RelocationRow,
  relative,
  relocationField,
  relocationRange,
  rulesOfRows,
} from '@lanewise/toolkit/isa';
import type { Xlen } from '../define.ts';

// Numbers, names and formulas are those of the RISC-V ELF psABI.

const entryRelative: RelocationFormula = ({ G, A, P }) => G + A - P;
/** The symbol is the label of the `auipc` that holds the high part. */
const ofPartner: RelocationFormula = ({ S, valueAt }) => valueAt(S);
const added: RelocationFormula = ({ V, S, A }) => V + S + A;
const subtracted: RelocationFormula = ({ V, S, A }) => V - S - A;

/** The low 12 bits are added as a signed number, so the high part is rounded. */
const HALF_PAGE = 0x800n;

/** Each run is `[high, low, at]`. */
function scattered(bytes: number, ...runs: (readonly [number, number, number])[]): RelocationField {
  return relocationField(bytes, ...runs.map(([high, low, at]): BitSlice => ({ high, low, at })));
}

function jump(bits: number, field: RelocationField): RelocationEncoding {
  return { field, range: relocationRange('signed', bits), alignment: 2 };
}

function instructionRows(xlen: Xlen): RelocationRow[] {
  const iType = scattered(4, [11, 0, 20]);
  const sType = scattered(4, [11, 5, 25], [4, 0, 7]);
  const bType = scattered(4, [12, 12, 31], [10, 5, 25], [4, 1, 8], [11, 11, 7]);
  const jType = scattered(4, [20, 20, 31], [10, 1, 21], [11, 11, 20], [19, 12, 12]);
  const cbType = scattered(2, [8, 8, 12], [4, 3, 10], [7, 6, 5], [2, 1, 3], [5, 5, 2]);
  // biome-ignore format: the runs read as one bit diagram
  const cjType = scattered(2, [11, 11, 12], [4, 4, 11], [9, 8, 9], [10, 10, 8], [6, 6, 7], [7, 7, 6], [3, 1, 3], [5, 5, 2]);
  const uType = scattered(4, [31, 12, 12]);

  // On RV32, addresses wrap, so everything is in reach.
  const { min, max } = relocationRange('signed', 32);
  const range = xlen === 64 ? { min: min - HALF_PAGE, max: max - HALF_PAGE } : undefined;
  const writeHigh = (place: Uint8Array, value: bigint): void => uType.write(place, value + HALF_PAGE);
  const writePair = (place: Uint8Array, value: bigint): void => {
    writeHigh(place, value);
    iType.write(place.subarray(4), value);
  };
  const high = { field: { ...uType, write: writeHigh }, range };
  const pair = { field: { ...uType, bytes: 8, write: writePair }, range };

  return [
    [16, 'BRANCH', relative, jump(13, bType)],
    [17, 'JAL', relative, jump(21, jType)],
    [18, 'CALL', relative, pair],
    [19, 'CALL_PLT', relative, pair],
    [20, 'GOT_HI20', entryRelative, { ...high, got: 'S' }],
    [23, 'PCREL_HI20', relative, high],
    [24, 'PCREL_LO12_I', ofPartner, { field: iType }],
    [25, 'PCREL_LO12_S', ofPartner, { field: sType }],
    [26, 'HI20', absolute, high],
    [27, 'LO12_I', absolute, { field: iType }],
    [28, 'LO12_S', absolute, { field: sType }],
    [44, 'RVC_BRANCH', relative, jump(9, cbType)],
    [45, 'RVC_JUMP', relative, jump(12, cjType)],
    // There is one thread and tp is 0, so a thread-local variable's offset is its address.
    [21, 'TLS_GOT_HI20', entryRelative, { ...high, got: 'S' }],
    [29, 'TPREL_HI20', absolute, high],
    [30, 'TPREL_LO12_I', absolute, { field: iType }],
    [31, 'TPREL_LO12_S', absolute, { field: sType }],
  ];
}

/** Keeps the length that the assembler gave the number. */
const ULEB128: RelocationField = {
  bytes: 1,
  read: (place) => ulebBytes(place).reduceRight((value, byte) => (value << 7n) | BigInt(byte & 0x7f), 0n),
  write(place, value) {
    for (const [i, byte] of ulebBytes(place).entries()) {
      place[i] = (byte & 0x80) | Number(BigInt.asUintN(7, value >> BigInt(7 * i)));
    }
  },
};

const LONGEST_ULEB128 = 10;

function ulebBytes(place: Uint8Array): number[] {
  const bytes = [...place.subarray(0, LONGEST_ULEB128)];
  return bytes.slice(0, bytes.findIndex((byte) => byte < 0x80) + 1);
}

function dataRows(): RelocationRow[] {
  const data = (bytes: number): RelocationEncoding => ({ field: dataField(bytes) });
  const distance = { ...data(4), range: relocationRange('signed', 32) };
  const sixBits = { field: scattered(1, [5, 0, 0]) };
  return [
    [1, '32', absolute, { ...data(4), range: relocationRange('either', 32) }],
    [2, '64', absolute, data(8)],
    ...[1, 2, 4, 8].map((bytes, i): RelocationRow => [33 + i, `ADD${8 * bytes}`, added, data(bytes)]),
    ...[1, 2, 4, 8].map((bytes, i): RelocationRow => [37 + i, `SUB${8 * bytes}`, subtracted, data(bytes)]),
    [41, 'GOT32_PCREL', entryRelative, { ...distance, got: 'S' }],
    [52, 'SUB6', subtracted, sixBits],
    [53, 'SET6', absolute, sixBits],
    ...[1, 2, 4].map((bytes, i): RelocationRow => [54 + i, `SET${8 * bytes}`, absolute, data(bytes)]),
    [57, '32_PCREL', relative, distance],
    [59, 'PLT32', relative, distance],
    [60, 'SET_ULEB128', absolute, { field: ULEB128 }],
    [61, 'SUB_ULEB128', subtracted, { field: ULEB128 }],
  ];
}

export function relocationRules(xlen: Xlen): ElfArchitecture['relocations'] {
  const refusal = 'this way to reach a thread-local variable needs a C library; use -ftls-model=initial-exec';
  return {
    0: { name: 'R_RISCV_NONE' },
    22: { name: 'R_RISCV_TLS_GD_HI20', refusal },
    62: { name: 'R_RISCV_TLSDESC_HI20', refusal },
    // Code is never relaxed, so the hints for that change nothing.
    32: { name: 'R_RISCV_TPREL_ADD' },
    43: { name: 'R_RISCV_ALIGN' },
    51: { name: 'R_RISCV_RELAX' },
    ...rulesOfRows('R_RISCV_', [...instructionRows(xlen), ...dataRows()]),
  };
}
