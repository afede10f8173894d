import type { Csr } from '../../csr.ts';
import { alias, binary, defineExtension, type Xlen } from '../../define.ts';
import { HIGH_HALF } from '../sm/csrs.ts';
import { sm } from '../sm/index.ts';

/** Each instruction takes one cycle and one tick, so that every run is the same. */
function counters(xlen: Xlen): Csr[] {
  const low: Csr[] = [
    { name: 'cycle', number: 0xc00, read: (hart) => hart.stateOf(sm).counter('cycle') },
    { name: 'time', number: 0xc01, read: (hart) => hart.system.instructionCount() },
    { name: 'instret', number: 0xc02, read: (hart) => hart.stateOf(sm).counter('instret') },
  ];
  const highHalf = ({ name, number, read }: Csr): Csr => ({
    name: `${name}h`,
    number: number + HIGH_HALF,
    read: (hart) => BigInt(read(hart)) >> 32n,
  });
  return xlen === 64 ? low : [...low, ...low.map(highHalf)];
}

export const zicntr = defineExtension({
  name: 'zicntr',
  summary: 'The cycle, time and instruction counters',
  ratified: '2.0',
  needs: [sm],
  csrs: (_, { xlen }) => counters(xlen),
  instructions: (_, { xlen }) =>
    counters(xlen).map(({ name, number }) =>
      alias(`rd${name} <rd>`, `${binary(number, 12)} 00000 010 rd 1110011`),
    ),
});
