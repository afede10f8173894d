import type { NumericsOptions, NumericsWatch } from '@lanewise/toolkit';
import { HARTS } from '../hardware.ts';
import type { PcoreProgram } from '../pcore/program.ts';
import type { Tensor } from '../tensor/tensor.ts';
import { Chip, checkCount, type LaunchOptions, type MachineOptions } from './chip.ts';
import type { Statistics } from './events.ts';
import type { VariableView } from './inspect.ts';

/** The commands of a tensor program, as methods. Each has finished when it returns. */
export interface Machine {
  readonly pcores: number;
  /** Which hart, 0 or 1, the commands are for. Each has its own pcore variables. */
  hart: number;
  readonly statistics: Readonly<Statistics>;
  /** `ztaInitPcore`. No variable is cleared. */
  load(program: PcoreProgram): void;
  /** `ztaInitStream`, with up to four tables from `remapTable`. */
  loadRemap(tables: readonly ArrayLike<number>[]): void;
  /** `destination <= source`. A number fills the destination. */
  transfer(destination: Tensor, source: Tensor | number): void;
  /** `class::operator.parameter <= INT16(value)`. */
  setGlobal(name: string, value: number): void;
  /** `EXE_LOCKSTEP(class::operator)`, or `EXE`. */
  execute(operator: string, options?: LaunchOptions): void;
  /** `BARRIER`. It changes no result, but answers the warnings about ordering. */
  barrier(): void;
  /** Any member or parameter of the loaded program, or `_VMASK`. The default is the current hart's. */
  inspect(name: string, hart?: number): VariableView;
  /** Collects each saturation and wrap in pcore code, until `stop`. Operators meanwhile run on the reference engine. */
  watchNumerics(options?: NumericsOptions): NumericsWatch;
}

/**
 * @example
 * const machine = createMachine();
 * machine.load(compilePcore('vint16 k::x; _kernel_ void k::twice() { x = x + x; }'));
 * machine.transfer(pcore('k::x'), mem(samples));
 * machine.execute('k::twice');
 * machine.transfer(mem(samples), pcore('k::x'));
 */
export function createMachine(options: MachineOptions = {}): Machine {
  return machineOf(new Chip(options));
}

export function machineOf(chip: Chip): Machine {
  const checkHart = (hart: number): number => checkCount('the hart', hart, 0, HARTS - 1);
  return {
    pcores: chip.pcores,
    statistics: chip.statistics,
    get hart() {
      return chip.hart;
    },
    set hart(hart) {
      chip.hart = checkHart(hart);
    },
    load: (program) => chip.load(program),
    loadRemap: (tables) => chip.loadRemap(tables),
    transfer: (destination, source) => chip.transfer(destination, source),
    setGlobal: (name, value) => chip.setGlobal(name, chip.loadedProgram().globalPosition(name), value),
    execute: (operator, options = {}) => chip.launch(chip.loadedProgram().operator(operator), options),
    barrier: () => chip.barrier(),
    watchNumerics: (options) => chip.numerics.start(options),
    inspect: (name, hart = chip.hart) => chip.inspect(name, checkHart(hart)),
  };
}
