import { type Fields, hex, type OperandParser } from '@lanewise/toolkit/isa';
import { type MacroOperand, numberOperand } from '../../syntax/operands.ts';

const MSEW = 0b111;
const MACCQ = 1 << 3;
const MBF16 = 1 << 4;
const MTF32 = 1 << 5;

/** What a valid mtype means. */
export interface MatrixType {
  readonly mtype: number;
  readonly sew: number;
  readonly maccq: boolean;
  readonly mbf16: boolean;
  readonly mtf32: boolean;
}

const WIDTH_NAMES = ['e8', 'e16', 'e32', 'e64'];
const FLAG_NAMES = { accq: MACCQ, bf16: MBF16, tf32: MTF32 };
/** The vendor's tests spell maccq these ways. */
const FLAG_SYNONYMS = { maccq: MACCQ, maccd: 0 };

const [E8, E16, E32, E64] = WIDTH_NAMES.keys();

/** Every valid mtype. A hart holds an index into this list, which is also its part of the mode. */
export const TYPES: readonly MatrixType[] = [E8, E16, E32, E64, E16 | MBF16, E32 | MTF32]
  .flatMap((mtype) => [mtype, mtype | MACCQ])
  .map((mtype) => ({
    mtype,
    sew: 8 << (mtype & MSEW),
    maccq: (mtype & MACCQ) !== 0,
    mbf16: (mtype & MBF16) !== 0,
    mtf32: (mtype & MTF32) !== 0,
  }));

/** The index that stands for mill. */
const MILL = TYPES.length;
export const TYPE_INDEX_BITS = 4;

/** The index that a hart holds once `requested` is written to mtype. */
export function acceptedType(requested: bigint, rlen: number): number {
  const index = TYPES.findIndex(({ mtype, sew }) => BigInt(mtype) === requested && sew <= rlen);
  return index < 0 ? MILL : index;
}

export function mtypeOf(index: number, xlen: number): bigint {
  return index === MILL ? 1n << BigInt(xlen - 1) : BigInt(TYPES[index].mtype);
}

function printType({ mtypei }: Fields): string {
  const width = WIDTH_NAMES[mtypei & MSEW];
  if (!width || mtypei > (MSEW | MACCQ | MBF16 | MTF32)) return hex(mtypei);
  const flags = Object.entries(FLAG_NAMES).filter(([, bit]) => mtypei & bit);
  return [width, ...flags.map(([name]) => name)].join(', ');
}

/** `e16, accq`, or a number. */
export function typeOperand(): MacroOperand {
  const widths = new Map(WIDTH_NAMES.map((name, msew) => [name, msew]));
  const flags = new Map(Object.entries({ ...FLAG_NAMES, ...FLAG_SYNONYMS }));
  const parse = (parser: OperandParser): boolean => {
    const at = parser.skipBlanks();
    let mtype = parser.lookUp(widths);
    if (mtype === undefined) {
      const isOtherWidth = /^e\d+\s*(,|$)/i.test(parser.text.slice(at));
      if (isOtherWidth) return parser.expected(WIDTH_NAMES.join(', '));
      return numberOperand('mtypei', 'the mtype').parse(parser);
    }
    while (parser.accept(',')) {
      const flag = parser.lookUp(flags);
      if (flag === undefined) return parser.expected('accq, bf16 or tf32');
      mtype |= flag;
    }
    return parser.set('mtypei', mtype, at);
  };
  const names = new Map([...widths, ...flags]);
  return { parse, print: printType, macro: { field: 'mtypei', names, takesNumber: true, isList: true } };
}
