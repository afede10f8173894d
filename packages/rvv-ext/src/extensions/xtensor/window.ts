import { illegal } from '../../cpu.ts';
import { inType } from './sources.ts';
import type { Tensor } from './tensor.ts';
import type { TensorUnit } from './unit.ts';
import { INSERT, PAD, PAD_MODES, type PadMode, STENCIL, unpack } from './words.ts';

/** In place of a position in the input. Padding lies outside the gaps, so it is the lower. */
const GAP = -1;
const PADDING = -2;

/** The window along H, or along W. */
interface Axis {
  readonly size: number;
  readonly inputGap: number;
  readonly before: number;
  readonly after: number;
  readonly kernel: number;
  readonly kernelGap: number;
  readonly step: number;
}

function sizeWithGaps({ size, inputGap }: Axis): number {
  return (size - 1) * (inputGap + 1) + 1;
}

function outputSize(axis: Axis): number {
  const padded = axis.before + sizeWithGaps(axis) + axis.after;
  const reach = (axis.kernelGap + 1) * (axis.kernel - 1) + 1;
  return Math.floor((padded - reach) / axis.step) + 1;
}

/** What lies at each position once the input has its gaps and its padding. */
function inputPositions(axis: Axis, mode: PadMode): Int32Array {
  const size = sizeWithGaps(axis);
  const last = size - 1;
  const inside = (position: number): number | undefined => {
    if (position >= 0 && position <= last) return position;
    if (mode === 'reflect') return position < 0 ? -position : 2 * last - position;
    if (mode === 'replicate') return position < 0 ? 0 : last;
    return mode === 'circular' ? ((position % size) + size) % size : undefined;
  };
  return new Int32Array(axis.before + size + axis.after).map((_, padded) => {
    const position = inside(padded - axis.before);
    if (position === undefined) return PADDING;
    return position % (axis.inputGap + 1) === 0 ? position / (axis.inputGap + 1) : GAP;
  });
}

/** Copies the taps of one output pixel, for `channels` planes from `firstPlane`, in the order (c, i, j). */
export type GatherTaps = (into: Int32Array, pixel: number, firstPlane: number, channels: number) => void;

/** The sliding window that `cfg.stencil`, `cfg.pad` and `cfg.insrt` describe, over one input. */
export class Window {
  readonly kernelHeight: number;
  readonly kernelWidth: number;
  readonly taps: number;
  readonly rotates: boolean;
  readonly relu: boolean;
  /** The elements in the padding and in the gaps. */
  readonly fillers: Int32Array;

  private readonly rows: Axis;
  private readonly columns: Axis;
  private readonly mode: PadMode;

  /** Traps unless the window takes `x` to `out`, which must have `channels` channels. */
  constructor(unit: TensorUnit, x: Tensor, out: Tensor, channels: number) {
    const stencil = unpack(STENCIL, unit.control('stencil'));
    const pad = unpack(PAD, unit.control('pad'));
    const insert = unpack(INSERT, unit.control('insrt'));
    const [batches, , height, width] = x.shape;
    this.kernelHeight = stencil.kernelHeight;
    this.kernelWidth = stencil.kernelWidth;
    this.taps = stencil.kernelHeight * stencil.kernelWidth;
    this.rotates = stencil.rotate === 1;
    this.relu = stencil.relu === 1;
    this.fillers = Int32Array.of(inType(pad.value, x.type), inType(insert.value, x.type));
    this.mode = PAD_MODES[pad.mode];
    this.rows = {
      size: height,
      inputGap: insert.inputRowGap,
      before: pad.top,
      after: pad.bottom,
      kernel: stencil.kernelHeight,
      kernelGap: insert.kernelRowGap,
      step: stencil.rowStep,
    };
    this.columns = {
      size: width,
      inputGap: insert.inputColumnGap,
      before: pad.left,
      after: pad.right,
      kernel: stencil.kernelWidth,
      kernelGap: insert.kernelColumnGap,
      step: stencil.columnStep,
    };
    if (!this.mode) throw illegal(`cfg.pad has the reserved mode ${pad.mode}`);
    for (const axis of [this.rows, this.columns]) this.check(axis, x);
    out.requireShape([batches, channels, outputSize(this.rows), outputSize(this.columns)], x, this);
    unit.limit('elements', this.taps, this);
  }

  toString(): string {
    const { rows, columns } = this;
    return `the ${rows.kernel} x ${columns.kernel} kernel of cfg.stencil, in steps of ${rows.step} x ${columns.step},`;
  }

  /** `planes` holds the whole input, and `fillers` stands for `this.fillers`, both in any one form. */
  over(planes: Int32Array, [padding, gap]: Int32Array): GatherTaps {
    const { rows, columns } = this;
    const rowAt = inputPositions(rows, this.mode);
    const columnAt = inputPositions(columns, this.mode);
    const outputColumns = outputSize(columns);
    const planeSize = rows.size * columns.size;
    const { taps } = this;
    return (into, pixel, firstPlane, channels) => {
      const top = Math.floor(pixel / outputColumns) * rows.step;
      const left = (pixel % outputColumns) * columns.step;
      for (let i = 0, tap = 0; i < rows.kernel; i++) {
        const row = rowAt[top + i * (rows.kernelGap + 1)];
        for (let j = 0; j < columns.kernel; j++, tap++) {
          const column = columnAt[left + j * (columns.kernelGap + 1)];
          if (row < 0 || column < 0) {
            const filler = Math.min(row, column) === PADDING ? padding : gap;
            for (let c = 0; c < channels; c++) into[c * taps + tap] = filler;
          } else {
            const first = firstPlane * planeSize + row * columns.size + column;
            for (let c = 0; c < channels; c++) into[c * taps + tap] = planes[first + c * planeSize];
          }
        }
      }
    };
  }

  private check(axis: Axis, x: Tensor): void {
    if (axis.kernel === 0 || axis.step === 0) throw illegal(`${this} has a size or a step of 0`);
    const pad = Math.max(axis.before, axis.after);
    if (this.mode === 'reflect' && pad >= sizeWithGaps(axis)) {
      throw illegal(`${x} is too small to reflect into the ${pad} elements of cfg.pad`);
    }
    if (outputSize(axis) < 1) throw illegal(`${this} reaches further than ${x} and its padding`);
  }
}
