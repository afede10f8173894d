// An extension of one's own: int8 dot products on x registers, into a 64-bit accumulator.
//
//   lanewise-rvv-ext run --extension xdot.js dot.s

import { saturateSignedBig, shiftRightBig } from '@lanewise/numerics';
import {
  alias,
  choiceOption,
  defineExtension,
  instruction,
  memoryRegister,
} from '@lanewise/rvv-ext/extension';
import { i64 } from '@lanewise/toolkit/wasm';

const CUSTOM_0 = '0001011';

export const xdot = defineExtension({
  name: 'xdot',
  summary: 'Dot products of packed bytes',
  options: {
    dotLanes: choiceOption([2, 4], {
      description: 'the bytes that xdot multiplies',
      placeholder: 'count',
      default: 4,
    }),
  },

  // All state lives in linear memory, where both engines and snapshots find it.
  layout: (planner, { dotLanes }) => ({
    lanes: Array.from({ length: dotLanes }, (_, lane) => lane),
    sum: planner.slot('i64'),
    control: planner.reserve(4),
    // Translated code is specialised on mode bits, so it need not test this one as it runs.
    isUnsigned: planner.modeField(1),
  }),

  state: (hart, layout) => ({
    layout,
    sum: new BigInt64Array(hart.words.buffer, layout.sum.offset, 1),
    control: new Uint32Array(hart.words.buffer, layout.control, 1),
  }),

  mode: ({ layout, control }) => layout.isUnsigned.place(control[0]),

  registers: ({ layout }, hart) => [memoryRegister('dotsum', hart.memory.linear, layout.sum.offset, 8)],

  csrs: () => [
    {
      name: 'dotunsigned',
      number: 0x800,
      read: (hart) => hart.stateOf(xdot).control[0],
      write(hart, value) {
        hart.stateOf(xdot).control[0] = Number(value & 1n);
      },
    },
  ],

  instructions: (layout) => [
    instruction('dot.acc <rs1>, <rs2>', `0000000 rs2 rs1 000 00000 ${CUSTOM_0}`, {
      summary: 'Add the dot product of the low bytes to the accumulator',
      run(hart, { rs1, rs2 }) {
        const { sum, control } = hart.stateOf(xdot);
        const extend = control[0] ? BigInt.asUintN : BigInt.asIntN;
        const byte = (n, lane) => extend(8, hart.x(n) >> BigInt(8 * lane));
        for (const lane of layout.lanes) sum[0] += byte(rs1, lane) * byte(rs2, lane);
      },
      // This is optional: without it, translated code calls `run`.
      translate(t, { rs1, rs2 }) {
        const extend = layout.isUnsigned.read(t.mode) ? (value) => i64.and(value, 0xff) : i64.extend8S;
        const byte = (n, lane) => extend(i64.shrU(t.x(n), 8 * lane));
        const products = layout.lanes.map((lane) => i64.mul(byte(rs1, lane), byte(rs2, lane)));
        t.write(layout.sum, products.reduce(i64.add, t.read(layout.sum)));
      },
    }),

    instruction('dot.take <rd>{, <shamt>}', `0000001 shamt[4:0] 00000 001 rd ${CUSTOM_0}`, {
      summary: 'Shift the accumulator right, round and saturate it to 32 bits, and clear it',
      run(hart, { rd, shamt }) {
        const { sum } = hart.stateOf(xdot);
        hart.setX(rd, saturateSignedBig(shiftRightBig(sum[0], shamt, 'half-up'), 32));
        sum[0] = 0n;
      },
    }),

    alias('dot.clear', `0000001 00000 00000 001 00000 ${CUSTOM_0}`),
  ],
});
