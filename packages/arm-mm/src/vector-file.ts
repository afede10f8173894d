import type { LaneType } from '@lanewise/numerics';

/** Equally spaced vectors in linear memory. Views are made once, since making one is slow. */
export class VectorFile {
  readonly count: number;
  /** The length of each vector. */
  readonly bytes: number;

  private readonly buffer: ArrayBuffer;
  private readonly start: number;
  private readonly stride: number;
  private readonly views = new Map<unknown, unknown[]>();

  constructor(buffer: ArrayBuffer, start: number, stride: number, count: number, bytes: number) {
    this.buffer = buffer;
    this.start = start;
    this.stride = stride;
    this.count = count;
    this.bytes = bytes;
  }

  /** Where vector `n` lies in linear memory. */
  offsetOf(n: number): number {
    return this.start + n * this.stride;
  }

  /** A live view of vector `n`. Registers alias, so read every source before writing a result. */
  lanes<Lanes>(n: number, type: LaneType<Lanes>): Lanes {
    let views = this.views.get(type.array) as Lanes[] | undefined;
    if (!views) {
      views = [];
      this.views.set(type.array, views);
    }
    views[n] ??= new type.array(this.buffer, this.offsetOf(n), (8 * this.bytes) / type.bits);
    return views[n];
  }
}
