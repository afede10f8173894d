import type { OperandParser, Statement, Value } from '@lanewise/toolkit/isa';
import type { Xlen } from '../define.ts';

const OPERATOR = /%(\w+)\s*\(/y;
const PC_RELATIVE_HIGH = /%(pcrel_hi|got_pcrel_hi|tls_ie_pcrel_hi)\s*\(\s*/i;

/** There is one thread and tp is 0, so a thread-local variable's offset is its address. */
const ABSOLUTE = { high: ['hi', 'tprel_hi'], low: ['lo', 'tprel_lo'] };
const RELATIVE = { high: ['pcrel_hi', 'got_pcrel_hi', 'tls_ie_pcrel_hi'], low: ['pcrel_lo'] };

export function lowPart(value: bigint): bigint {
  return BigInt.asIntN(12, value);
}

/** The 20 bits that `lui` or `auipc` needs, so that adding `lowPart` gives the value. */
export function highPart(value: bigint): bigint {
  return BigInt.asUintN(20, (value - lowPart(value)) >> 12n);
}

/** Says why two instructions cannot make this value. On RV32, they can make any. */
export function whyOutOfReach(value: bigint, xlen: Xlen): string | undefined {
  const rounded = value - lowPart(value);
  if (xlen === 32 || rounded === BigInt.asIntN(32, rounded)) return undefined;
  return `${value} is beyond the ±2 GiB that a pair of instructions reaches`;
}

/** The distance from a statement to an address, or undefined while either is not known. */
export function distanceTo(target: Value, statement: Statement): bigint | undefined {
  const here = statement.here();
  return target.isKnown && here.isKnown ? target.value - here.value : undefined;
}

/** Reads `%hi(symbol)` or its kin, if a `%` is next, and gives that part of the value. */
export function parseRelocation(parser: OperandParser, part: 'high' | 'low', xlen: Xlen): Value | undefined {
  const at = parser.skipBlanks();
  const name = parser.match(OPERATOR)?.[1].toLowerCase();
  const argument = name ? parser.expression() : undefined;
  if (!name || !argument || !parser.expect(')')) return undefined;

  let whole: bigint | undefined;
  if (ABSOLUTE[part].includes(name)) {
    whole = argument.isKnown ? argument.value : undefined;
  } else if (RELATIVE[part].includes(name)) {
    whole =
      part === 'high'
        ? pcRelative(name, argument, parser.statement, xlen)
        : paired(parser, argument, at, xlen);
  } else {
    const choices = [...ABSOLUTE[part], ...RELATIVE[part]].map((choice) => `%${choice}`);
    parser.reject(`%${name} cannot stand here; the choices are ${choices.join(', ')}`, at);
  }
  if (whole === undefined) return { value: 0n, isAddress: false, isKnown: false };
  const problem = part === 'high' && (argument.isAddress || name !== 'hi') && whyOutOfReach(whole, xlen);
  if (problem) parser.reject(`${problem}${name === 'hi' ? '; use %pcrel_hi, or -mcmodel=medany' : ''}`, at);
  return { value: part === 'high' ? highPart(whole) : lowPart(whole), isAddress: false, isKnown: true };
}

/** The literal pool serves as the global offset table. */
function pcRelative(name: string, symbol: Value, statement: Statement, xlen: Xlen): bigint | undefined {
  return distanceTo(name === 'pcrel_hi' ? symbol : statement.literal(symbol, xlen / 8), statement);
}

/** `%pcrel_lo` names the instruction that holds the high part, and not the symbol. */
function paired(parser: OperandParser, label: Value, at: number, xlen: Xlen): bigint | undefined {
  if (!label.isKnown) return undefined;
  const partner = parser.statement.statementAt?.(label);
  const operator = partner && PC_RELATIVE_HIGH.exec(partner.operands);
  const symbol = operator && partner.expression(operator.index + operator[0].length)?.value;
  if (partner && operator && symbol) return pcRelative(operator[1].toLowerCase(), symbol, partner, xlen);
  parser.reject('%pcrel_lo must name the label of an instruction that uses %pcrel_hi or %got_pcrel_hi', at);
  return undefined;
}
