export type { NumericsEvent, NumericsFinding, NumericsOptions, NumericsReport } from '@lanewise/toolkit';
export { LanewiseError, NumericsError, SourceError, StepLimitError, sweep, Trap } from '@lanewise/toolkit';
export { type App, compileApp, type System, type SystemOptions } from './host/app.ts';
export { type CheckResult, checkSources } from './host/check.ts';
export type { AppOptions } from './host/prepare.ts';
export type { LaunchOptions, MachineOptions } from './machine/chip.ts';
export type { CommandEvent, Site, Statistics, Warning } from './machine/events.ts';
export type { VariableView } from './machine/inspect.ts';
export { createMachine, type Machine } from './machine/machine.ts';
export { compilePcore, type PcoreOptions } from './pcore/compile.ts';
export type { PcoreProgram } from './pcore/program.ts';
export { remapTable } from './tensor/remap.ts';
export {
  type ArrayOptions,
  type DataType,
  type Dimension,
  type Index,
  mem,
  type PcoreTensorOptions,
  pcore,
  type Range,
  range,
  scratch,
  type Tensor,
  type TensorData,
} from './tensor/tensor.ts';
