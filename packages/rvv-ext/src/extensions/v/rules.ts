import { illegal } from '../../cpu.ts';
import type { VectorLayout, VectorType } from './layout.ts';
import { UNMASKED } from './unit.ts';

/** Stands for the element width of a mask. It is below every real width, and no fraction of SEW equals it. */
export const MASK = 0;

const MOST_GROUP_REGISTERS = 8;

/** The registers that one operand occupies. */
export interface Group {
  readonly register: number;
  readonly count: number;
  readonly eew: number;
  readonly emul: number;
}

const fraction = (value: number): string => (value < 1 ? `1/${1 / value}` : String(value));

const describe = ({ register, count }: Group): string =>
  count === 1 ? `v${register}` : `v${register}-v${register + count - 1}`;

const overlaps = (a: Group, b: Group): boolean =>
  a.register < b.register + b.count && b.register < a.register + a.count;

/** The rules that operands must keep under one vtype. Each method traps with the rule that is broken. */
export class Rules {
  readonly sew: number;
  readonly lmul: number;
  private readonly elen: number;

  /** @internal */
  constructor({ elen }: VectorLayout, { sew, lmul }: VectorType) {
    this.sew = sew;
    this.lmul = lmul;
    this.elen = elen;
  }

  refuse(reason: string): never {
    throw illegal(`with SEW ${this.sew} and LMUL ${fraction(this.lmul)}, ${reason}`);
  }

  /** An operand of VLMAX elements, or of that many segments. */
  group(register: number, eew = this.sew, fields = 1): Group {
    if (eew === MASK) return { register, count: 1, eew, emul: 1 };
    this.requireWidth(register, eew);
    const emul = (this.lmul * eew) / this.sew;
    if (emul > MOST_GROUP_REGISTERS) {
      this.refuse(`the ${eew}-bit elements of v${register} need EMUL ${emul}, but the most is 8`);
    }
    const size = Math.max(1, emul);
    if (register % size !== 0) {
      this.refuse(`v${register} is misaligned: a group of ${size} registers starts at a multiple of ${size}`);
    }
    const count = size * fields;
    if (count > MOST_GROUP_REGISTERS) {
      this.refuse(`${fields} fields of EMUL ${emul} need ${count} registers, but the most is 8`);
    }
    if (register + count > 32) this.refuse(`${fields} fields from v${register} run past v31`);
    return { register, count, eew, emul };
  }

  requireWidth(register: number, eew: number): void {
    if (eew < 8) this.refuse(`v${register} would have EEW ${eew}, but the least is 8`);
    if (eew > this.elen) this.refuse(`v${register} would have EEW ${eew}, but ELEN is ${this.elen}`);
  }

  /** A destination group. Unless it is a mask itself, it cannot hold the mask. */
  destination(register: number, vm: number, eew = this.sew, fields = 1): Group {
    const group = this.group(register, eew, fields);
    if (eew !== MASK) this.apartFromMask(group, vm);
    return group;
  }

  apartFromMask(destination: Group, vm: number): void {
    if (vm !== UNMASKED && destination.register === 0) {
      this.refuse(`the destination ${describe(destination)} overlaps the mask in v0`);
    }
  }

  apart(destination: Group, source: Group): void {
    if (overlaps(destination, source)) this.refuseOverlap(destination, source, 'this instruction forbids');
  }

  /** The usual rule, which allows the overlaps that working in element order cannot spoil. */
  safeOverlap(destination: Group, source: Group): void {
    if (destination.eew === source.eew || !overlaps(destination, source)) return;
    if (destination.eew < source.eew) {
      if (destination.register === source.register) return;
      this.refuseOverlap(destination, source, 'a narrower result may do only at the low end of the source');
    }
    if (source.emul < 1) {
      this.refuseOverlap(destination, source, 'a wider result may do only if the source has EMUL 1 or more');
    }
    if (source.register + source.count !== destination.register + destination.count) {
      this.refuseOverlap(destination, source, 'a wider result may do only at its own high end');
    }
  }

  private refuseOverlap(destination: Group, source: Group, rule: string): never {
    this.refuse(
      `the destination ${describe(destination)} overlaps the source ${describe(source)}, which ${rule}`,
    );
  }
}
