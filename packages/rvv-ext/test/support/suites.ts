import type { Machine } from '@lanewise/toolkit';
import { configOf } from '@lanewise/toolkit/isa';
import type { Random } from '@lanewise/toolkit/testing';
import { ONLY } from '../../../../test/support/cases.ts';
import type { Config } from '../../src/config.ts';
import type { HartForm, Xlen } from '../../src/define.ts';
import { enabledDefinitions } from '../../src/instruction-set.ts';
import { target } from '../../src/target.ts';
import { FLOAT_STATE, isIndexed, type StatePart } from './states.ts';

/** What the shared tests need to know of some extensions. */
export interface Suite {
  /** Their forms are the ones tested. */
  extensions: string[];
  /** What follows `rv32` or `rv64`. */
  isa: string;
  xlens?: Xlen[];
  options?: Partial<Config>;
  /** llvm-mc's `-mattr`, if it knows them. */
  llvm?: string;
  /** What follows QEMU's `-cpu rv64`, if it knows them. */
  qemu?: string;
  /** The state that they use besides the x registers. */
  state?: StatePart[];
  /** Set if they need states of their own, and so have their own tests of the two engines. */
  hasOwnEngineTests?: boolean;
  /** Fields that a random instance of a form should have. */
  fields?(form: HartForm, random: Random): Record<string, number>;
}

const floatCsr: Suite['fields'] = (_, random) => ({ csr: random.pick([1, 2, 3]) });

/** llvm-mc refuses many forms whose destination is a source or the mask. */
const distinctVectors: Suite['fields'] = ({ syntax }, random) => {
  const vd = 1 + random.below(31);
  const other = () => (vd + 1 + random.below(31)) % 32;
  return /^v(mv|l|s)\dr/.test(syntax) ? {} : { vd, vs1: other(), vs2: other() };
};

const XTHEAD = 'ba bb bs cmo condmov fmemidx mac memidx mempair sync'
  .split(' ')
  .map((name) => `xthead${name}`);

/** Add a line here, and an extension gets the table, engine, llvm-mc and QEMU tests. */
const SUITES: Suite[] = [
  {
    extensions: ['i', 'zifencei', 'zicntr', 'sm', 'zmmul', 'm', 'zaamo', 'zalrsc', 'zba', 'zbb', 'zbs'],
    isa: 'imab',
    llvm: '+zifencei,+zihintpause,+m,+a,+b',
    qemu: '',
  },
  {
    extensions: ['zicsr', 'f', 'd', 'zfhmin', 'zfh'],
    isa: 'ifd_zfh',
    llvm: '+d,+zfh',
    qemu: ',Zfh=true',
    state: [FLOAT_STATE],
    fields: floatCsr,
  },
  {
    extensions: ['zve32x'],
    isa: 'ifdv_zvfh',
    llvm: '+v,+zvfh',
    fields: distinctVectors,
    hasOwnEngineTests: true,
  },
  { extensions: ['zca', 'zcf', 'zcd'], isa: 'ifdc', llvm: '+d,+c', qemu: '', state: [FLOAT_STATE] },
  { extensions: ['zvw'], isa: 'gcv_zvw', xlens: [32], hasOwnEngineTests: true },
  {
    extensions: XTHEAD,
    isa: 'ifd_xtheadc',
    llvm: ['d', ...XTHEAD].map((name) => `+${name}`).join(','),
    // A random index would nearly always fault.
    fields: (form, random) => (isIndexed(form) && random.chance(0.9) ? { rs2: 0 } : {}),
    state: [FLOAT_STATE],
  },
  { extensions: ['xtensor'], isa: 'gcv_xtensor', xlens: [64] },
  {
    extensions: ['xmatrix', 'xime'],
    isa: 'gv_xmatrix_xime',
    xlens: [64],
    state: [FLOAT_STATE],
    hasOwnEngineTests: true,
  },
];

function instantiate(suite: Suite, xlen: Xlen) {
  const config = { ...suite.options, isa: `rv${xlen}${suite.isa}` };
  const { plan, instructionSet } = target.configure(configOf(target, config));
  const forms = plan.isa.extensions
    .filter(({ name }) => suite.extensions.includes(name))
    .flatMap((extension) => enabledDefinitions(plan, extension))
    .filter((form) => form.kind !== 'pseudo' && ONLY.test(form.syntax));
  const name = config.isa;
  return { state: [], ...suite, name, xlen, config, table: instructionSet.table, forms };
}

/** Each suite at each of its XLENs. */
export const HARTS = SUITES.flatMap((suite) =>
  (suite.xlens ?? [32, 64]).map((xlen) => instantiate(suite, xlen)),
);

export type TestHart = (typeof HARTS)[number];

export function applyState(machine: Machine, state: Map<string, bigint | Uint8Array>) {
  for (const [name, value] of state) machine.registers.set(name, value);
}
