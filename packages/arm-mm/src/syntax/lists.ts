import type { Names, Operand, OperandParser } from '@lanewise/toolkit/isa';
import { REGISTERS } from './registers.ts';

export interface ListShape {
  readonly bank: 'V' | 'Z';
  /** The field that holds the first register's number. */
  readonly field: string;
  readonly count: number;
  /** What follows each register's dot, such as `4s`. */
  readonly suffix: string;
  /** The distance between register numbers. The default is 1. */
  readonly stride?: number;
}

const REGISTER_COUNT = 32;

function parseMember(parser: OperandParser, names: Names, suffix: string): number | undefined {
  const n = names.parse(parser);
  return n !== undefined && parser.expect(`.${suffix}`) ? n : undefined;
}

/** The numbers in `{ a, b, c }` or `{ a - c }`. */
function parseMembers(parser: OperandParser, names: Names, suffix: string): number[] | undefined {
  if (!parser.expect('{')) return undefined;
  const members: number[] = [];
  do {
    const first = parseMember(parser, names, suffix);
    const last = first !== undefined && parser.accept('-') ? parseMember(parser, names, suffix) : first;
    if (first === undefined || last === undefined) return undefined;
    const length = ((last - first + REGISTER_COUNT) % REGISTER_COUNT) + 1;
    for (let i = 0; i < length; i++) members.push((first + i) % REGISTER_COUNT);
  } while (members.length <= REGISTER_COUNT && parser.accept(','));
  return members;
}

/** A list of registers in braces. It wraps from register 31 to 0. */
export function registerList({ bank, field, count, suffix, stride = 1 }: ListShape): Operand {
  const names = REGISTERS[bank];
  const member = (first: number, i: number): number => (first + i * stride) % REGISTER_COUNT;
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      // SVE lets a list of one go without its braces.
      const bare = bank === 'Z' && count === 1 && parser.text[at] !== '{';
      const only = bare ? parseMember(parser, names, suffix) : undefined;
      if (bare) return only !== undefined && parser.set(field, only, at, 'the register number');

      const members = parseMembers(parser, names, suffix);
      if (!members) return false;
      if (members.length !== count) return parser.expected(`a list of ${count}`);
      if (!parser.expect('}')) return false;
      if (members.some((n, i) => n !== member(members[0], i))) {
        return parser.reject(`the registers must be ${stride === 1 ? 'consecutive' : `${stride} apart`}`, at);
      }
      return parser.set(field, members[0], at, 'the first register number');
    },
    print(fields) {
      const members = Array.from(
        { length: count },
        (_, i) => `${names.names[member(fields[field], i)]}.${suffix}`,
      );
      return `{ ${members.join(', ')} }`;
    },
  };
}
