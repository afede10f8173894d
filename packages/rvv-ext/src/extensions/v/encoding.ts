export const OP_V = '1010111';

/** The funct3 of each category of operands. */
export const OP = {
  IVV: '000',
  FVV: '001',
  MVV: '010',
  IVI: '011',
  IVX: '100',
  FVF: '101',
  MVX: '110',
} as const;

/** The address operand of a load or store. */
export const ADDRESS = '<no offset>(<rs1>)';
