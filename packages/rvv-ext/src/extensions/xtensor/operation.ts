import type { Fields } from '@lanewise/toolkit/isa';
import { illegal } from '../../cpu.ts';
import type { Shape } from './geometry.ts';
import { Constant, type Source } from './sources.ts';
import { operandName, Tensor } from './tensor.ts';
import { FIRST_GLOBAL, FIRST_LOCAL, type TensorUnit } from './unit.ts';

/** The operands of one 64-bit instruction, by their names in the manual. */
export class Operation {
  readonly unit: TensorUnit;
  readonly fields: Fields;
  /** In `ls.*`, the numbers 0 to 7 name GTs. Elsewhere they name CRs. */
  private readonly namesGlobals: boolean;

  constructor(unit: TensorUnit, fields: Fields, namesGlobals: boolean) {
    this.unit = unit;
    this.fields = fields;
    this.namesGlobals = namesGlobals;
  }

  /** A CR or a TR. `compactShape` is as for `Tensor`. */
  source(role: string, compactShape?: (bits: number) => Shape): Source {
    return this.sourceIn(role, this.fields[role], compactShape);
  }

  /** The register that `cfg.quant` or `cfg.kzp` named. */
  configured(control: 'quant' | 'kzp'): Source {
    return this.sourceIn(`cfg.${control}`, Number(this.unit.control(control) % BigInt(FIRST_GLOBAL)));
  }

  tensor(role: string, compactShape?: (bits: number) => Shape): Tensor {
    const register = this.fields[role];
    if (register >= FIRST_LOCAL) return new Tensor(this.unit, role, register, compactShape);
    if (this.namesGlobals) return new Tensor(this.unit, role, FIRST_GLOBAL + register, compactShape);
    throw illegal(`${operandName(role, register)} is a constant, but it must be a tensor`);
  }

  constant(role: string): Constant {
    const register = this.fields[role];
    if (register < FIRST_LOCAL) return new Constant(this.unit, role, register);
    throw illegal(`${operandName(role, register)} is a tensor, but it must be a constant`);
  }

  /** False for a flag that the instruction does not have. */
  flag(name: string): boolean {
    return this.fields[name] === 1;
  }

  private sourceIn(role: string, register: number, compactShape?: (bits: number) => Shape): Source {
    const { unit } = this;
    if (register < FIRST_LOCAL) return new Constant(unit, role, register);
    return new Tensor(unit, role, register, compactShape);
  }
}
