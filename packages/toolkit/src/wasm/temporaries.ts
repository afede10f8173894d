import type { Local, ValueType } from './code.ts';
import type { Locals } from './control.ts';

/** Locals that each step of a function reuses from the last, since compile time grows with their number. */
export class Temporaries {
  private readonly locals: Locals;
  private readonly all: Local[] = [];
  private free: Local[] = [];

  constructor(locals: Locals) {
    this.locals = locals;
  }

  take<Type extends ValueType>(type: Type): Local<Type> {
    const index = this.free.findIndex((local) => local.type === type);
    if (index >= 0) return this.free.splice(index, 1)[0] as Local<Type>;
    const local = this.locals.declare(type);
    this.all.push(local);
    return local;
  }

  releaseAll(): void {
    this.free = [...this.all];
  }
}
