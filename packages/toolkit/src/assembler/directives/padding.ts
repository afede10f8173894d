import { byteSize, valueToBytes } from '../../format.ts';
import { alignUp } from '../../memory/layout.ts';
import { StatementError } from '../dialect.ts';
import { LIMITS } from '../limits.ts';
import type { Operands } from '../operands.ts';
import { type Quantity, toSigned } from '../quantity.ts';
import type { Reading, Unit } from '../unit.ts';
import { integerBytes, needsStoring } from './data.ts';
import { type Directive, type Directives, named } from './directive.ts';

export function paddingDirectives(): Directives {
  return {
    ...named('.space .skip .zero', space),
    '.fill': fill,
    '.org': moveTo,
    ...named('.align .p2align', align(readPowerOfTwo, 1)),
    '.p2alignw': align(readPowerOfTwo, 2),
    '.p2alignl': align(readPowerOfTwo, 4),
    '.balign': align(readAlignment, 1),
    '.balignw': align(readAlignment, 2),
    '.balignl': align(readAlignment, 4),
    ...named('.ltorg .pool', (unit) => unit.writePool(unit.section)),
  };
}

function pad({ section }: Unit, count: number, pattern?: Uint8Array): void {
  const start = section.reserve(count);
  if (pattern?.some((byte) => byte !== 0) && needsStoring(section, pattern)) {
    section.fill(start, section.size, pattern);
  }
}

function optionalPattern(unit: Unit, operands: Operands, size: number): Uint8Array | undefined {
  if (!operands.hasOptional()) return undefined;
  const start = operands.index;
  return integerBytes(unit.constant(operands), size, start);
}

/** The count that `measure` takes from a value, which may have to wait for the next pass. */
function countOf(
  unit: Unit,
  reading: Reading,
  measure: (quantity: Quantity) => number,
  isKnown: boolean,
): number {
  if (isKnown) return measure(reading.quantity);
  const { assembly } = unit;
  return assembly.guess(reading, reading.site, 0, () => measure(assembly.resolver.evaluateFormula(reading)));
}

function readCount(unit: Unit, operands: Operands): number {
  const reading = unit.expression(operands);
  const measure = ({ value, addresses }: Quantity): number => {
    if (addresses !== 0) throw new StatementError('a size cannot be an address', reading.start);
    if (toSigned(value) < 0n) throw new StatementError('a size cannot be negative', reading.start);
    return Math.min(Number(toSigned(value)), Number.MAX_SAFE_INTEGER);
  };
  return countOf(unit, reading, measure, reading.quantity.isKnown);
}

/** `.space size, byte` */
function space(unit: Unit, operands: Operands): void {
  pad(unit, readCount(unit, operands), optionalPattern(unit, operands, 1));
}

/** `.fill count, size, value`. As in GNU as, only the low four bytes of the value are used. */
function fill(unit: Unit, operands: Operands): void {
  const count = readCount(unit, operands);
  const hasSize = operands.hasOptional();
  const sizeAt = operands.index;
  const size = hasSize ? Number(unit.constant(operands)) : 1;
  if (size < 0 || size > 8) throw new StatementError('the size of a .fill item must be 0 to 8', sizeAt);
  const value = operands.hasOptional() ? unit.constant(operands) : 0n;
  if (size > 0) pad(unit, count * size, valueToBytes(BigInt.asUintN(32, value), size));
}

/** `.org place, byte`, and `. = place`. A plain number counts from the start of the section. */
export function moveTo(unit: Unit, operands: Operands): void {
  const reading = unit.expression(operands);
  const { section, offset } = reading.site;
  const distance = ({ value, addresses }: Quantity): number => {
    const target = Number(toSigned(value)) - (addresses === 1 ? (section.address ?? 0) : 0);
    if (target >= offset) return target - offset;
    throw new StatementError(`cannot move back from offset ${offset} to ${target}`, reading.start);
  };
  const { quantity } = reading;
  if (quantity.section && quantity.section !== section) {
    throw new StatementError('cannot move to a place in another section', reading.start);
  }
  const count = countOf(unit, reading, distance, quantity.isKnown || quantity.section === section);
  pad(unit, count, optionalPattern(unit, operands, 1));
}

function readPowerOfTwo(unit: Unit, operands: Operands): number {
  const start = operands.index;
  const power = Number(unit.constant(operands));
  const highest = Math.log2(LIMITS.alignment);
  if (power >= 0 && power <= highest) return 2 ** power;
  throw new StatementError(
    `this is a power of two, and must be 0 to ${highest}; .balign counts in bytes`,
    start,
  );
}

export function readAlignment(unit: Unit, operands: Operands): number {
  const start = operands.index;
  const bytes = Number(unit.constant(operands));
  if (bytes >= 0 && bytes <= LIMITS.alignment && (bytes & (bytes - 1)) === 0) return Math.max(1, bytes);
  throw new StatementError(`an alignment must be a power of two, up to ${byteSize(LIMITS.alignment)}`, start);
}

/** `.balign alignment, fill, most` and its kin. Code is padded with no-ops unless a fill is given. */
function align(readBoundary: (unit: Unit, operands: Operands) => number, fillBytes: number): Directive {
  return (unit, operands) => {
    const { section, assembly } = unit;
    const alignment = readBoundary(unit, operands);
    const given = optionalPattern(unit, operands, fillBytes);
    const most = operands.hasOptional() ? Number(unit.constant(operands)) : 0;
    section.alignment = Math.max(section.alignment, alignment);
    const gap = alignUp(section.size, alignment) - section.size;
    if (most > 0 && gap > most) return;
    const pattern = given ?? (section.kind === 'code' ? assembly.dialect.nop : undefined);
    const odd = pattern?.length ? gap % pattern.length : 0;
    const { nop, shortNop } = assembly.dialect;
    const stray = pattern === nop && shortNop ? odd % shortNop.length : odd;
    pad(unit, stray);
    if (odd > stray) pad(unit, odd - stray, shortNop);
    pad(unit, gap - odd, pattern);
  };
}
