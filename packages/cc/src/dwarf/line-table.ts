import type { SourceLocation } from '@lanewise/toolkit';
import { Reader } from '../wasm/bytes.ts';

/** Offsets in the code section. `end` is just past the range. */
export interface CodeRange {
  readonly start: number;
  readonly end: number;
}

export interface LineTable {
  /** By DWARF's file number. */
  readonly files: readonly string[];
  readonly rows: readonly (CodeRange & SourceLocation)[];
}

const LNS = {
  extended: 0,
  copy: 1,
  advancePc: 2,
  advanceLine: 3,
  setFile: 4,
  setColumn: 5,
  constAddPc: 8,
  fixedAdvancePc: 9,
};
const LNE = { endSequence: 1, setAddress: 2 };

interface Header {
  readonly lineBase: number;
  readonly lineRange: number;
  readonly opcodeBase: number;
  /** How many operands each standard opcode has, from opcode 1. */
  readonly operandCounts: Uint8Array;
  readonly files: string[];
}

/** Reads one DWARF 4 line program from `.debug_line`. */
export function readLineTable(section: Uint8Array, offset: number): LineTable {
  const outer = new Reader(section, offset);
  const reader = new Reader(outer.take(outer.fixed(4)));
  reader.fixed(2); // version
  const header = readHeader(new Reader(reader.take(reader.fixed(4))));
  const rows: LineTable['rows'][number][] = [];
  while (!reader.isAtEnd) {
    let previous: (SourceLocation & { start: number }) | undefined;
    for (const { address, file, line, column } of readSequence(reader, header)) {
      if (previous) rows.push({ ...previous, end: address });
      previous = { start: address, file: header.files[file], line, column };
    }
  }
  return { files: header.files, rows };
}

function readHeader(reader: Reader): Header {
  reader.take(3); // minimum_instruction_length, maximum_operations_per_instruction, default_is_stmt
  const lineBase = (reader.byte() << 24) >> 24;
  const lineRange = reader.byte();
  const opcodeBase = reader.byte();
  const operandCounts = reader.take(opcodeBase - 1);
  const folders = [''];
  for (let name = reader.zeroTerminated(); name; name = reader.zeroTerminated()) {
    folders.push(name.endsWith('/') ? name : `${name}/`);
  }
  const files = [''];
  for (let name = reader.zeroTerminated(); name; name = reader.zeroTerminated()) {
    files.push(folders[reader.unsigned()] + name);
    reader.unsigned(); // time
    reader.unsigned(); // size
  }
  return { lineBase, lineRange, opcodeBase, operandCounts, files };
}

interface Registers {
  address: number;
  file: number;
  line: number;
  column: number;
}

function* readSequence(reader: Reader, header: Header): Generator<Registers> {
  const { lineBase, lineRange, opcodeBase, operandCounts } = header;
  const state: Registers = { address: 0, file: 1, line: 1, column: 0 };
  while (!reader.isAtEnd) {
    const opcode = reader.byte();
    if (opcode >= opcodeBase) {
      state.address += Math.floor((opcode - opcodeBase) / lineRange);
      state.line += lineBase + ((opcode - opcodeBase) % lineRange);
      yield state;
    } else if (opcode === LNS.extended) {
      const extended = new Reader(reader.sized());
      const kind = extended.byte();
      if (kind === LNE.setAddress) state.address = extended.fixed(4);
      if (kind === LNE.endSequence) return yield state;
    } else if (opcode === LNS.copy) yield state;
    else if (opcode === LNS.advancePc) state.address += reader.unsigned();
    else if (opcode === LNS.advanceLine) state.line += reader.signed();
    else if (opcode === LNS.setFile) state.file = reader.unsigned();
    else if (opcode === LNS.setColumn) state.column = reader.unsigned();
    else if (opcode === LNS.constAddPc) state.address += Math.floor((0xff - opcodeBase) / lineRange);
    else if (opcode === LNS.fixedAdvancePc) state.address += reader.fixed(2);
    else for (let i = 0; i < operandCounts[opcode - 1]; i++) reader.unsigned();
  }
}
