import { defineExtension, type Extension } from '../../define.ts';
import { v } from '../v/index.ts';
import { realAccumulation } from './accumulate.ts';
import { complexArithmetic } from './complex.ts';
import { zvwCsrs } from './csrs.ts';
import { elementwise } from './elementwise.ts';
import { layOutZvw, type ZvwLayout } from './layout.ts';
import { nonlinear } from './nonlinear.ts';
import { permutes } from './permutes.ts';
import { reductions } from './reductions.ts';
import { loadsAndStores } from './transfers.ts';
import { ZvwUnit } from './unit.ts';

export { fitNonlinearTable, type NonlinearTable } from './fit.ts';
export type { NonlinearName } from './functions.ts';

const GROUPS = [
  loadsAndStores,
  elementwise,
  realAccumulation,
  complexArithmetic,
  reductions,
  permutes,
  nonlinear,
];

export const zvw: Extension<object, ZvwLayout, ZvwUnit> = defineExtension({
  name: 'zvw',
  summary: 'Vectors for wireless signal processing, the draft of November 2024',
  needs: [v],
  xlen: 32,
  // Each Zvkn and Zvks bundle includes Zvkb.
  conflicts: ['zvbb', 'zvbc', 'zvkb', 'zvkn', 'zvknc', 'zvkng', 'zvks', 'zvksc', 'zvksg', 'zvqdotq'],
  layout: layOutZvw,
  state: (hart, layout) => new ZvwUnit(hart, layout),
  registers: (unit) => unit.registers(),
  csrs: zvwCsrs,
  instructions: (_, plan) => GROUPS.flatMap((group) => group(plan)),
});
