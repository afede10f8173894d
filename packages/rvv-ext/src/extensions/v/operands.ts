import { Names, numberedNames, type Operand, type OperandParser } from '@lanewise/toolkit/isa';
import { type MacroOperand, nameOperand, numberOperand } from '../../syntax/operands.ts';
import { UNMASKED } from './unit.ts';

const MASK_OPERAND: MacroOperand = {
  parse: (parser) => parser.expect('v0.t') && parser.set('vm', 0, parser.offset),
  print: ({ vm }) => (vm === UNMASKED ? '' : 'v0.t'),
  macro: { field: 'vm', names: new Map([['v0.t', 0]]) },
};

/** An address may be written `0(a0)`. */
const NO_OFFSET: Operand = { parse: (parser) => parser.accept('0') || true, print: () => '' };

/** The parts of a vtype, in the order in which they are written. Those after the first may be left out. */
const TYPE_PARTS = [
  { shift: 3, names: ['e8', 'e16', 'e32', 'e64', undefined, undefined, undefined, undefined] },
  { shift: 0, names: ['m1', 'm2', 'm4', 'm8', undefined, 'mf8', 'mf4', 'mf2'] },
  { shift: 6, names: ['tu', 'ta'] },
  { shift: 7, names: ['mu', 'ma'] },
];

const NAMED_TYPES = 2 ** 8;

function parseTypePart(
  parser: OperandParser,
  { shift, names }: (typeof TYPE_PARTS)[number],
): number | undefined {
  const value = names.findIndex((name) => name && parser.expect(name));
  return value < 0 ? undefined : value << shift;
}

function typeOperand(): MacroOperand {
  const numbered = numberOperand('vtypei', 'the vtype');
  const [width, ...others] = TYPE_PARTS;
  const allNames = TYPE_PARTS.flatMap(({ shift, names }) =>
    names.flatMap((name, value) => (name ? [[name, value << shift] as const] : [])),
  );
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      let vtype = parseTypePart(parser, width);
      if (vtype === undefined) return !/^e\d+\s*,/i.test(parser.text.slice(at)) && numbered.parse(parser);
      for (const part of others) {
        const mark = parser.mark();
        const bits = parser.accept(',') ? parseTypePart(parser, part) : undefined;
        if (bits === undefined) parser.rewind(mark);
        vtype |= bits ?? 0;
      }
      return parser.set('vtypei', vtype, at);
    },
    print({ vtypei }) {
      const words = TYPE_PARTS.map(({ shift, names }) => names[(vtypei >> shift) % names.length]);
      return vtypei < NAMED_TYPES && words.every(Boolean) ? words.join(', ') : String(vtypei);
    },
    macro: { field: 'vtypei', names: new Map(allNames), takesNumber: true, isList: true },
  };
}

export function vectorOperands(): Record<string, Operand> {
  const names = new Names('a vector register', numberedNames('v', 32));
  const registers = ['vd', 'vs1', 'vs2', 'vs3', 'vt'].map((field) => [field, nameOperand(field, names)]);
  return {
    ...Object.fromEntries(registers),
    vm: MASK_OPERAND,
    vtypei: typeOperand(),
    simm: numberOperand('simm'),
    'no offset': NO_OFFSET,
  };
}
