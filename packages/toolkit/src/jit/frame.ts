import type { Layout } from '../memory/layout.ts';
import { type Code, type Local, TYPE_BYTES, type ValueType } from '../wasm/code.ts';
import { assign, Locals } from '../wasm/control.ts';
import type { Load, Store } from '../wasm/operators.ts';
import { f32, f64, i32, i64 } from '../wasm/scalar.ts';
import { v128 } from '../wasm/simd.ts';
import { Temporaries } from '../wasm/temporaries.ts';
import type { Slot } from './fragment.ts';

const ACCESSORS = { i32, i64, f32, f64, v128 };

/** Return address, saved registers and spills, generously. */
const FIXED_FRAME_BYTES = 256;

/** The locals of one translated function: one for each slot it uses, and temporaries. */
export class Frame {
  readonly layout: Layout;
  readonly locals = new Locals();
  /** An estimate of the host stack that guest calls are using, in bytes. */
  readonly stackUsed = this.locals.parameter('i32');
  readonly budget = this.locals.declare('i32');
  /** @internal */
  readonly temporaries = new Temporaries(this.locals);

  private readonly slots = new Map<number, { slot: Slot; local: Local }>();

  constructor(layout: Layout) {
    this.layout = layout;
  }

  get bytes(): number {
    return this.locals.declared.reduce((total, type) => total + TYPE_BYTES[type], FIXED_FRAME_BYTES);
  }

  /** The one object that stands for this slot here, and its local. */
  intern<Type extends ValueType>(slot: Slot<Type>): { slot: Slot; local: Local<Type> } {
    let known = this.slots.get(slot.offset);
    if (!known) {
      known = { slot, local: this.locals.declare(slot.type) };
      this.slots.set(slot.offset, known);
    }
    if (known.slot.type !== slot.type) throw new TypeError(`the slot at ${slot.offset} has two types`);
    return known as { slot: Slot; local: Local<Type> };
  }

  /** Brings the slot's local up to date from memory. */
  refresh(slot: Slot): Code {
    const load = ACCESSORS[slot.type].load as Load<ValueType>;
    return assign(this.intern(slot).local, load(0, slot.offset));
  }

  /** Brings the slot up to date from its local. */
  flush(slot: Slot): Code {
    const store = ACCESSORS[slot.type].store as Store<ValueType>;
    return store(0, slot.offset, this.intern(slot).local);
  }
}
