import { type Architecture, LanewiseError, type Target } from '@lanewise/toolkit/isa';
import { callingConvention, linuxPlatform } from './abi.ts';
import { type Config, DEFAULT_ISA, optionsOf } from './config.ts';
import { Hart } from './cpu.ts';
import type { Extension } from './define.ts';
import { elfArchitecture } from './elf/architecture.ts';
import { BUILT_IN } from './extensions/index.ts';
import { CORES } from './extensions/xthead/cores.ts';
import { instructionSetOf, tableOf } from './instruction-set.ts';
import { Catalog, type Isa } from './isa.ts';
import { Plan } from './plan.ts';
import { hartRegisters } from './registers.ts';
import { dialectOf } from './syntax/dialect.ts';
import { HartTranslator } from './translator.ts';

export interface RiscvTarget extends Target<Config, Hart, HartTranslator> {
  readonly catalog: Catalog;
  /** The extensions that the user added. */
  readonly added: readonly Extension[];
  configure(config: Config): Architecture<Hart, HartTranslator> & { readonly plan: Plan };
}

/** Bare-metal programs usually start at 2 GiB, and a 32-bit Linux stack ends at 3 GiB. */
const MEMORY_BYTES = 3 * 2 ** 30;

/** Every call of `assemble` or `decode` asks for a configuration, and building one takes milliseconds. */
const MOST_CONFIGURATIONS_KEPT = 32;

/** The target with some extensions of the user's own. The default ISA has them switched on. */
export function createTarget(added: readonly Extension[] = []): RiscvTarget {
  const catalog = new Catalog([...BUILT_IN, ...added]);
  for (const extension of added) checkExtension(catalog, extension);
  const kept = new Map<string, ReturnType<RiscvTarget['configure']>>();
  const onByDefault = added.filter(({ xlen }) => xlen !== 32).map(({ name }) => name);
  const defaultIsa = [DEFAULT_ISA, ...onByDefault].join('_');
  const isaOf = ({ isa, cpu }: Config): Isa => {
    const named = catalog.parse(isa);
    if (!cpu) return named;
    const { xlen, extensions } = catalog.parse(CORES[cpu]);
    const core = catalog.close(xlen, [...extensions, ...added.filter((it) => (it.xlen ?? xlen) === xlen)]);
    if (named.name === core.name || named.name === catalog.parse(defaultIsa).name) return core;
    throw new LanewiseError(
      `give cpu or isa, not both: the ${cpu} is ${core.name}, but isa is ${named.name}`,
    );
  };
  return {
    name: 'rvv-ext',
    description: 'RISC-V with its vector extension and draft matrix extensions',
    catalog,
    added,
    options: optionsOf(catalog, defaultIsa),
    configure(config) {
      const key = Object.entries(config).join(' ');
      const architecture = kept.get(key) ?? architectureOf(catalog, isaOf(config), config);
      if (kept.size >= MOST_CONFIGURATIONS_KEPT && !kept.has(key)) kept.clear();
      kept.set(key, architecture);
      return architecture;
    },
  };
}

function architectureOf(catalog: Catalog, isa: Isa, config: Config): ReturnType<RiscvTarget['configure']> {
  const plan = new Plan(catalog, isa, { ...config });
  const instructionSet = instructionSetOf(plan);
  return {
    plan,
    instructionSet,
    dialect: dialectOf(plan, instructionSet.table),
    elf: elfArchitecture(plan),
    linux: linuxPlatform(plan),
    callingConvention: callingConvention(plan, config.abi),
    stateBytes: plan.stateBytes,
    memoryBytes: MEMORY_BYTES,
    createCpu: (memory, system) => new Hart(memory, system, plan),
    createTranslation: (site) => new HartTranslator(site, plan),
    registers: hartRegisters,
  };
}

/** Finds a user's mistakes now, and not when some word first happens to reach them. */
function checkExtension(catalog: Catalog, extension: Extension): void {
  const name = extension?.name;
  if (typeof name !== 'string' || !/^[xzs][a-z\d]*[a-z]$/.test(name)) {
    throw new LanewiseError(
      `'${name}' cannot name an extension: use x and then lower-case letters or digits, ending in a letter`,
    );
  }
  if (catalog.extensions.filter((other) => other.name === name).length > 1) {
    throw new LanewiseError(`there is already an extension '${name}'`);
  }
  try {
    const table = tableOf(new Plan(catalog, catalog.close(extension.xlen ?? 64, [extension]), {}));
    const misfit = table.forms.find(({ pattern }) => pattern.bits % 16 !== 0);
    if (misfit) throw new Error(`the pattern of '${misfit.syntax}' has ${misfit.pattern.bits} bits`);
    table.verify();
  } catch (cause) {
    if (cause instanceof LanewiseError || !(cause instanceof Error)) throw cause;
    throw new LanewiseError(`the extension '${name}' is faulty: ${cause.message}`, { cause });
  }
}

/** The description that toolkit builds the library and the command line from. */
export const target: RiscvTarget = /* @__PURE__ */ createTarget();
