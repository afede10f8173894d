import { choiceOption, memoryRegister, numberedNames } from '@lanewise/toolkit';
import { i64 } from '@lanewise/toolkit/wasm';
import { defineExtension } from '../../define.ts';
import { d } from '../d/index.ts';
import { statusField } from '../sm/index.ts';

export interface VectorOptions {
  /** The length of a vector register, in bits. */
  readonly vlen: number;
}

const VS_SHIFT = 9;

/** The vector registers, `vlenb` and mstatus.VS. It has no instructions. */
export const v = defineExtension({
  name: 'v',
  summary: 'The vector registers',
  ratified: '1.0',
  needs: [d],
  options: {
    vlen: choiceOption<number>([128, 256, 512, 1024, 2048, 4096], {
      description: 'the length of a vector register',
      placeholder: 'bits',
      default: 128,
    }),
  },
  layout: (planner, { vlen }: VectorOptions) => ({
    vlenb: vlen / 8,
    registers: planner.reserve((32 * vlen) / 8),
    off: planner.reserve(4),
  }),
  state: (_, layout) => layout,
  registers: ({ vlenb, registers }, { memory }) =>
    numberedNames('v', 32).map((name, n) => ({
      ...memoryRegister(name, memory.linear, registers + n * vlenb, vlenb),
      display: 'i32',
    })),
  csrs: ({ vlenb, off }) => [
    { name: 'vlenb', number: 0xc22, read: () => vlenb, translateRead: () => i64.const(vlenb) },
    statusField(VS_SHIFT, off),
  ],
});
