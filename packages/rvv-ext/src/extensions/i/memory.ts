import { pseudo } from '@lanewise/toolkit/isa';
import type { AccessSize } from '../../cpu.ts';
import { binary, type Definition, instruction, type Xlen } from '../../define.ts';
import { accessAtSymbol, pcRelativePair } from './symbols.ts';

interface Unit {
  readonly letter: string;
  readonly size: AccessSize;
}

const UNITS: readonly Unit[] = [
  { letter: 'b', size: 1 },
  { letter: 'h', size: 2 },
  { letter: 'w', size: 4 },
  { letter: 'd', size: 8 },
];

function load({ letter, size }: Unit, signedness: 'signed' | 'unsigned'): Definition[] {
  const isSigned = signedness === 'signed';
  const name = isSigned ? `l${letter}` : `l${letter}u`;
  const funct3 = `${isSigned ? 0 : 1}${binary(Math.log2(size), 2)}`;
  return [
    instruction(`${name} <rd>, <imm>(<rs1>)`, `+-imm[11:0] rs1 ${funct3} rd 0000011`, {
      summary: `Load ${8 * size} bits, ${signedness}`,
      run(hart, { rd, rs1, imm }) {
        const value = hart.load(hart.address(rs1, imm), size);
        hart.setX(rd, isSigned ? BigInt.asIntN(8 * size, value) : value);
      },
      translate: (t, { rd, rs1, imm }) => t.setX(rd, t.loadInteger(t.address(rs1, imm), size, signedness)),
    }),
    pseudo(`${name} <rd>, <symbol>`, {
      summary: 'Load from a symbol',
      expand: ({ rd, offset }) => pcRelativePair(rd, offset, (low) => `${name} x${rd}, ${low}(x${rd})`),
    }),
  ];
}

function store({ letter, size }: Unit): Definition[] {
  const funct3 = binary(Math.log2(size), 3);
  return [
    instruction(`s${letter} <rs2>, <imm>(<rs1>)`, `+-imm[11:5] rs2 rs1 ${funct3} imm[4:0] 0100011`, {
      summary: `Store ${8 * size} bits`,
      run: (hart, { rs1, rs2, imm }) => hart.store(hart.address(rs1, imm), size, hart.x(rs2)),
      translate: (t, { rs1, rs2, imm }) => t.storeInteger(t.address(rs1, imm), size, t.x(rs2)),
    }),
    accessAtSymbol(`s${letter}`, 'rs2'),
  ];
}

export function memoryInstructions(xlen: Xlen): Definition[] {
  return UNITS.filter(({ size }) => 8 * size <= xlen).flatMap((unit) => [
    ...load(unit, 'signed'),
    ...(8 * unit.size < xlen ? load(unit, 'unsigned') : []),
    ...store(unit),
  ]);
}
