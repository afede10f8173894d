import {
  absolute,
  dataField,
  type ElfArchitecture,
  type RelocationEncoding,
  type RelocationField,
  type RelocationFormula,
  type RelocationMarker,
  type RelocationRange,
  type RelocationRow,
  type RelocationRule,
  relative,
  relocationField,
  relocationRange,
  rulesOfRows,
} from '@lanewise/toolkit/isa';

// Numbers, names and formulas are those of "ELF for the Arm 64-bit Architecture".

const INSTRUCTION_BYTES = 4;

const page = (address: bigint): bigint => address & ~0xfffn;

const pageRelative: RelocationFormula = ({ S, A, P }) => page(S + A) - page(P);
const fromGot: RelocationFormula = ({ S, A, GOT }) => S + A - GOT;
/** A branch to a weak symbol that nothing defines goes to the next instruction. */
const branchTarget: RelocationFormula = (terms) =>
  terms.isAbsent ? BigInt(INSTRUCTION_BYTES) : relative(terms);

const entry: RelocationFormula = ({ G }) => G;
const entryRelative: RelocationFormula = ({ G, P }) => G - P;
const entryPageRelative: RelocationFormula = ({ G, P }) => page(G) - page(P);
const entryFromGot: RelocationFormula = ({ G, GOT }) => G - GOT;
const entryFromGotPage: RelocationFormula = ({ G, GOT }) => G - page(GOT);

const signed = (bits: number): RelocationRange => relocationRange('signed', bits);
const unsigned = (bits: number): RelocationRange => relocationRange('unsigned', bits);
const eitherSign = (bits: number): RelocationRange => relocationRange('either', bits);

function data(bytes: number, range?: RelocationRange): RelocationEncoding {
  return { field: dataField(bytes), range };
}

function immediate(high: number, low: number, at: number): RelocationField {
  return relocationField(INSTRUCTION_BYTES, { high, low, at });
}

/** A branch or a literal load: a signed count of instructions, `bits` wide. */
function wordOffset(bits: number, at: number): RelocationEncoding {
  return { field: immediate(bits + 1, 2, at), range: signed(bits + 2), alignment: INSTRUCTION_BYTES };
}

/** ADR and ADRP: 21 bits from bit `low` up, split into immlo and immhi. */
function adr(low: number, range?: RelocationRange): RelocationEncoding {
  const immlo = { high: low + 1, low, at: 29 };
  const immhi = { high: low + 20, low: low + 2, at: 5 };
  return { field: relocationField(INSTRUCTION_BYTES, immlo, immhi), range };
}

/** ADD, or a load or store of `bytes`: the offset within a page, scaled. */
function pageOffset(bytes: number): RelocationEncoding {
  return { field: immediate(11, Math.log2(bytes), 10), alignment: bytes };
}

/** A 64-bit load at an offset of up to 32 KiB. */
function tableOffset(): RelocationEncoding {
  return { field: immediate(14, 3, 10), range: unsigned(15), alignment: 8 };
}

/** MOVZ or MOVK of one 16-bit group. */
function move(group: number, range?: RelocationRange): RelocationEncoding {
  return { field: immediate(16 * group + 15, 16 * group, 5), range };
}

/** MOVZ for a value of zero or more, and MOVN of the inverse for a negative one. A MOVK stays as it is. */
function signedMove(group: number, range?: RelocationRange): RelocationEncoding {
  const imm16 = move(group).field;
  const opc = immediate(1, 0, 29);
  const [MOVN, MOVZ, MOVK] = [0b00n, 0b10n, 0b11n];
  function write(place: Uint8Array, value: bigint): void {
    const keeps = BigInt.asUintN(2, opc.read(place)) === MOVK;
    const inverts = !keeps && value < 0n;
    if (!keeps) opc.write(place, inverts ? MOVN : MOVZ);
    imm16.write(place, inverts ? ~value : value);
  }
  return { field: { ...imm16, write }, range };
}

function directRows(): RelocationRow[] {
  return [
    [257, 'ABS64', absolute, data(8)],
    [258, 'ABS32', absolute, data(4, eitherSign(32))],
    [259, 'ABS16', absolute, data(2, eitherSign(16))],
    [260, 'PREL64', relative, data(8)],
    [261, 'PREL32', relative, data(4, eitherSign(32))],
    [262, 'PREL16', relative, data(2, eitherSign(16))],
    [263, 'MOVW_UABS_G0', absolute, move(0, unsigned(16))],
    [264, 'MOVW_UABS_G0_NC', absolute, move(0)],
    [265, 'MOVW_UABS_G1', absolute, move(1, unsigned(32))],
    [266, 'MOVW_UABS_G1_NC', absolute, move(1)],
    [267, 'MOVW_UABS_G2', absolute, move(2, unsigned(48))],
    [268, 'MOVW_UABS_G2_NC', absolute, move(2)],
    [269, 'MOVW_UABS_G3', absolute, move(3)],
    [270, 'MOVW_SABS_G0', absolute, signedMove(0, signed(17))],
    [271, 'MOVW_SABS_G1', absolute, signedMove(1, signed(33))],
    [272, 'MOVW_SABS_G2', absolute, signedMove(2, signed(49))],
    [273, 'LD_PREL_LO19', relative, wordOffset(19, 5)],
    [274, 'ADR_PREL_LO21', relative, adr(0, signed(21))],
    [275, 'ADR_PREL_PG_HI21', pageRelative, adr(12, signed(33))],
    [276, 'ADR_PREL_PG_HI21_NC', pageRelative, adr(12)],
    [277, 'ADD_ABS_LO12_NC', absolute, pageOffset(1)],
    [278, 'LDST8_ABS_LO12_NC', absolute, pageOffset(1)],
    [279, 'TSTBR14', branchTarget, wordOffset(14, 5)],
    [280, 'CONDBR19', branchTarget, wordOffset(19, 5)],
    [282, 'JUMP26', branchTarget, wordOffset(26, 0)],
    [283, 'CALL26', branchTarget, wordOffset(26, 0)],
    [284, 'LDST16_ABS_LO12_NC', absolute, pageOffset(2)],
    [285, 'LDST32_ABS_LO12_NC', absolute, pageOffset(4)],
    [286, 'LDST64_ABS_LO12_NC', absolute, pageOffset(8)],
    [287, 'MOVW_PREL_G0', relative, signedMove(0, signed(17))],
    [288, 'MOVW_PREL_G0_NC', relative, move(0)],
    [289, 'MOVW_PREL_G1', relative, signedMove(1, signed(33))],
    [290, 'MOVW_PREL_G1_NC', relative, move(1)],
    [291, 'MOVW_PREL_G2', relative, signedMove(2, signed(49))],
    [292, 'MOVW_PREL_G2_NC', relative, move(2)],
    [293, 'MOVW_PREL_G3', relative, signedMove(3)],
    [299, 'LDST128_ABS_LO12_NC', absolute, pageOffset(16)],
    [307, 'GOTREL64', fromGot, data(8)],
    [308, 'GOTREL32', fromGot, data(4, signed(32))],
    [314, 'PLT32', relative, data(4, signed(32))],
  ];
}

/** These find an entry of the global offset table that holds S + A. */
function gotRows(): RelocationRow[] {
  const rows: RelocationRow[] = [
    [300, 'MOVW_GOTOFF_G0', entryFromGot, signedMove(0, signed(17))],
    [301, 'MOVW_GOTOFF_G0_NC', entryFromGot, move(0)],
    [302, 'MOVW_GOTOFF_G1', entryFromGot, signedMove(1, signed(33))],
    [309, 'GOT_LD_PREL19', entryRelative, wordOffset(19, 5)],
    [310, 'LD64_GOTOFF_LO15', entryFromGot, tableOffset()],
    [311, 'ADR_GOT_PAGE', entryPageRelative, adr(12, signed(33))],
    [312, 'LD64_GOT_LO12_NC', entry, pageOffset(8)],
    [313, 'LD64_GOTPAGE_LO15', entryFromGotPage, tableOffset()],
  ];
  return rows.map(([type, name, formula, encoding]) => [type, name, formula, { ...encoding, got: 'S+A' }]);
}

/** The relocations that open each kind of access to a thread-local variable. */
const THREAD_LOCAL: Readonly<Record<number, string>> = {
  512: 'TLSGD_ADR_PREL21',
  513: 'TLSGD_ADR_PAGE21',
  515: 'TLSGD_MOVW_G1',
  517: 'TLSLD_ADR_PREL21',
  518: 'TLSLD_ADR_PAGE21',
  539: 'TLSIE_MOVW_GOTTPREL_G1',
  541: 'TLSIE_ADR_GOTTPREL_PAGE21',
  543: 'TLSIE_LD_GOTTPREL_PREL19',
  544: 'TLSLE_MOVW_TPREL_G2',
  545: 'TLSLE_MOVW_TPREL_G1',
  549: 'TLSLE_ADD_TPREL_HI12',
  550: 'TLSLE_ADD_TPREL_LO12',
  560: 'TLSDESC_LD_PREL19',
  561: 'TLSDESC_ADR_PREL21',
  562: 'TLSDESC_ADR_PAGE21',
  565: 'TLSDESC_OFF_G1',
};

function buildRelocations(): ElfArchitecture['relocations'] {
  const rules: Record<number, RelocationRule | RelocationMarker> = {
    0: { name: 'R_AARCH64_NONE' },
    // Unlike the other table relocations, this one adds its addend to the entry's address.
    315: {
      name: 'R_AARCH64_GOTPCREL32',
      value: ({ G, A, P }) => G + A - P,
      got: 'S',
      ...data(4, signed(32)),
    },
    ...rulesOfRows('R_AARCH64_', [...directRows(), ...gotRows()]),
  };
  const refusal = 'thread-local variables need a C library to set them up; link with -static';
  for (const [type, name] of Object.entries(THREAD_LOCAL)) {
    rules[Number(type)] = { name: `R_AARCH64_${name}`, refusal };
  }
  return rules;
}

export const aarch64Elf: ElfArchitecture = {
  machine: 183,
  name: 'AArch64',
  wordBytes: [8],
  relocations: buildRelocations(),
  relativeRelocation: 1027,
};
