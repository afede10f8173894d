const ARENA_ELEMENTS = 2 ** 21;

/** Arrays that last for one instruction. Fresh ones would cost the host more than a small product does. */
export class Arena {
  private elements?: Int32Array;
  private used = 0;

  /** Its contents are left over from earlier instructions. */
  take(length: number): Int32Array {
    if (this.used + length > ARENA_ELEMENTS) return new Int32Array(length);
    this.elements ??= new Int32Array(ARENA_ELEMENTS);
    this.used += length;
    return this.elements.subarray(this.used - length, this.used);
  }

  releaseAll(): void {
    this.used = 0;
  }
}
