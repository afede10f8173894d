import { TYPE_BYTES } from '../wasm/code.ts';
import type { Constants, Fragment, Slot } from './fragment.ts';

/**
 * The slots whose locals are up to date at one point of a region, and those known to hold a constant.
 * Memory is up to date too, so forgetting a slot is safe. Only a loop that forgets none holds any back.
 */
export class CachedSlots {
  readonly slots: Set<Slot>;
  /** Replaced, never changed, so that a fragment can keep it. */
  constants: Constants;

  constructor(slots: Iterable<Slot> = [], constants: Constants = new Map()) {
    this.slots = new Set(slots);
    this.constants = constants;
  }

  /** What holds on all the ways into a join. */
  static common([first, ...others]: readonly CachedSlots[]): CachedSlots {
    const slots = [...first.slots].filter((slot) => others.every((other) => other.slots.has(slot)));
    const constants = [...first.constants].filter(([slot, value]) =>
      others.every((other) => other.constants.get(slot) === value),
    );
    return new CachedSlots(slots, new Map(constants));
  }

  copy(): CachedSlots {
    return new CachedSlots(this.slots, this.constants);
  }

  clear(): void {
    this.slots.clear();
    this.constants = new Map();
  }

  /** Marks `wanted` as cached, and gives those that were not. */
  add(wanted: Iterable<Slot>): Slot[] {
    const missing = [...wanted].filter((slot) => !this.slots.has(slot));
    for (const slot of missing) this.slots.add(slot);
    return missing;
  }

  /** Takes in what an instruction does. */
  update({ writes, constants, clobbers }: Fragment): void {
    for (const { start, end } of clobbers) {
      for (const slot of this.slots) {
        if (slot.offset < end && slot.offset + TYPE_BYTES[slot.type] > start) this.slots.delete(slot);
      }
    }
    const kept = [...this.constants].filter(([slot]) => this.slots.has(slot) && !writes.has(slot));
    if (constants.size > 0 || kept.length < this.constants.size)
      this.constants = new Map([...kept, ...constants]);
    for (const slot of writes) this.slots.add(slot);
  }
}
