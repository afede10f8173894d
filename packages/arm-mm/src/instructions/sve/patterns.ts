import { immediateOperand, Names, namedOperand, type Operand, tabulate } from '@lanewise/toolkit/isa';

export const ALL = 31;

const FIXED_COUNTS = [1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 256];

/** How many of a vector's elements each named pattern selects, by its encoding. */
const PATTERNS = new Map<number, { name: string; select(elements: number): number }>([
  [0, { name: 'pow2', select: (elements) => 2 ** Math.floor(Math.log2(elements)) }],
  ...FIXED_COUNTS.map(
    (count, i) =>
      [1 + i, { name: `vl${count}`, select: (elements: number) => (count <= elements ? count : 0) }] as const,
  ),
  [29, { name: 'mul4', select: (elements) => elements - (elements % 4) }],
  [30, { name: 'mul3', select: (elements) => elements - (elements % 3) }],
  [ALL, { name: 'all', select: (elements) => elements }],
]);

/** A pattern with no name selects nothing. */
export function patternCount(pattern: number, elements: number): number {
  return PATTERNS.get(pattern)?.select(elements) ?? 0;
}

const named = namedOperand(
  'pattern',
  new Names(
    'a pattern',
    tabulate(ALL + 1, (pattern) => PATTERNS.get(pattern)?.name),
  ),
);
const numbered = immediateOperand('pattern');

export const PATTERN: Operand = {
  parse(parser) {
    if (named.parse(parser)) return true;
    parser.accept('#');
    return numbered.parse(parser);
  },
  print: named.print,
};
