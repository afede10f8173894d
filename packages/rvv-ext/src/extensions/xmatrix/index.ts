import { memoryRegister, numberedNames, type Register } from '@lanewise/toolkit/isa';
import type { Hart } from '../../cpu.ts';
import { defineExtension, type Extension } from '../../define.ts';
import { vectorOperands } from '../v/operands.ts';
import { configuration, matrixCsrs } from './configuration.ts';
import { conversions } from './conversions.ts';
import { elementwiseOperations } from './elementwise.ts';
import { matrixOperands } from './forms.ts';
import { layOutMatrices, MATRIX_OPTIONS, type MatrixLayout, type MatrixOptions } from './layout.ts';
import { multiplies } from './multiply.ts';
import { loadsAndStores } from './transfers.ts';
import { MatrixUnit } from './unit.ts';
import { vectorOperations } from './zmv.ts';

export type { MatrixOptions } from './layout.ts';

function matrixRegisters({ layout }: MatrixUnit, { memory }: Hart): Register[] {
  return [layout.tr, layout.acc].flatMap(({ prefix, count, start, size }) =>
    numberedNames(prefix, count).map((name, n) => ({
      ...memoryRegister(name, memory.linear, start + n * size, size),
      display: prefix === 'tr' ? 'i8' : 'i32',
    })),
  );
}

/** It stands alone. Its float forms also need `f`, and those of Zmv a vector extension. */
export const xmatrix: Extension<MatrixOptions, MatrixLayout, MatrixUnit> = defineExtension({
  name: 'xmatrix',
  summary: "Stream Computing's Matrix Extension v0.1, with Zmv, Zmbf16 and Zmtf32",
  options: MATRIX_OPTIONS,
  layout: layOutMatrices,
  state: (hart, layout) => new MatrixUnit(hart, layout),
  mode: (unit) => unit.layout.mode.place(unit.typeIndex),
  registers: matrixRegisters,
  csrs: matrixCsrs,
  // A hart with no vectors must still be able to say which Zmv instruction it lacks.
  operands: () => ({ ...vectorOperands(), ...matrixOperands() }),
  instructions: (_, plan) => [
    ...configuration(plan),
    ...loadsAndStores(plan),
    ...multiplies(plan),
    ...elementwiseOperations(plan),
    ...conversions(plan),
    ...vectorOperations(plan),
  ],
});
