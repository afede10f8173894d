import { valueToBytes } from '../format.ts';
import type { Section } from './section.ts';

export interface Literal {
  readonly size: number;
  value: bigint;
  /** Its place in the section, once the pool is written. */
  offset?: number;
}

/** The constants that a section's code loads, until `.ltorg` or the end of the file places them. */
export class LiteralPool {
  private readonly literals: Literal[] = [];
  private readonly shared = new Map<string, Literal>();

  /** Requests with the same `key` and size share one entry. */
  add(value: bigint, size: number, key: string | undefined): Literal {
    const earlier = key === undefined ? undefined : this.shared.get(`${size}:${key}`);
    if (earlier) return earlier;
    const literal = { size, value };
    this.literals.push(literal);
    if (key !== undefined) this.shared.set(`${size}:${key}`, literal);
    return literal;
  }

  /** Smaller entries come first, as in GNU as. */
  writeTo(section: Section): void {
    for (const literal of this.literals.sort((a, b) => a.size - b.size)) {
      section.align(literal.size);
      literal.offset = section.reserve(literal.size);
      section.write(literal.offset, valueToBytes(literal.value, literal.size));
    }
  }
}
