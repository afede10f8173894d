import { defineExtension, type Extension } from '../../define.ts';
import { zve32x } from '../v/index.ts';
import { NAME, unitOf } from './forms.ts';
import { comparisons } from './instructions/comparison.ts';
import { configuration } from './instructions/configuration.ts';
import { conversions } from './instructions/conversion.ts';
import { convolutions } from './instructions/convolution.ts';
import { copies } from './instructions/copies.ts';
import { floatArithmetic } from './instructions/float.ts';
import { indexed } from './instructions/indexed.ts';
import { integerArithmetic } from './instructions/integer.ts';
import { matrixProducts } from './instructions/matrix.ts';
import { pooling } from './instructions/pooling.ts';
import { quantisation } from './instructions/quantisation.ts';
import { rowTransfers } from './instructions/row-transfers.ts';
import { selection } from './instructions/selection.ts';
import { synchronisation } from './instructions/synchronisation.ts';
import { vectorMoves } from './instructions/vector-moves.ts';
import { tensorRegisters } from './registers.ts';
import { layOutTensors, TensorUnit } from './unit.ts';

export { type Cluster, type ClusterOptions, connectHarts, type SharedRange } from './cluster.ts';
export * from './descriptors.ts';
export type { Shape, Strides } from './geometry.ts';
export type { TypeName } from './types.ts';
export type { Layout, PadMode } from './words.ts';

export const xtensor: Extension = defineExtension({
  name: NAME,
  summary: 'Tensors in a local memory of 32 lanes: convolution, pooling, matrices and quantisation',
  needs: [zve32x],
  xlen: 64,
  conflicts: ['xsfvcp'],
  layout: layOutTensors,
  state: (hart, layout) => new TensorUnit(hart, layout),
  registers: tensorRegisters,
  csrs: () => [
    {
      name: 'tcount',
      number: 0xcc0,
      read: (hart) => unitOf(hart).control('count'),
      write: (hart, value) => unitOf(hart).setControl('count', value),
    },
  ],
  instructions: (_, plan) => [
    ...configuration(),
    ...synchronisation(),
    ...vectorMoves(plan.layoutOf(zve32x)),
    ...copies(),
    ...selection(),
    ...indexed(),
    ...rowTransfers(),
    ...integerArithmetic(),
    ...floatArithmetic(),
    ...comparisons(),
    ...conversions(),
    ...quantisation(),
    ...pooling(),
    ...convolutions(),
    ...matrixProducts(),
  ],
});
