import { type CSite, SiteMap, sourceName } from '../dwarf/sites.ts';
import { MAIN_STACK_BYTES, NULL_ZONE_BYTES, RED_ZONE_BYTES } from '../rewrite/globals.ts';
import { type Rewritten, rewrite } from '../rewrite/rewrite.ts';
import { LIBRARY_EXPORTS, WRAPPED_FUNCTIONS } from '../run/runtime-names.ts';
import type { CTarget } from '../target.ts';
import { decodeFunctions } from '../wasm/code.ts';
import { KIND, LinkedModule, type Signature } from '../wasm/module.ts';
import { definedSymbols } from '../wasm/object-symbols.ts';
import type { CacheEntry } from './cache.ts';
import { checkCalls, explainLinkerErrors } from './link-errors.ts';
import { BuildFailure, type Message } from './messages.ts';
import type { CompiledUnit } from './object.ts';
import { runTool } from './toolchain.ts';

export interface FunctionDetails extends Signature {
  /** As in the source. */
  readonly name: string;
}

/** What running a module needs to know about it. */
export interface ProgramDetails extends Omit<Rewritten, 'wasm'> {
  readonly functions: readonly FunctionDetails[];
  /** The index in `functions`, by symbol. */
  readonly exported: Readonly<Record<string, number>>;
  /** The index in `functions`, by function pointer. */
  readonly pointers: Readonly<Record<number, number>>;
  /** The symbols that the sources define. */
  readonly defined: readonly string[];
  readonly suspending: readonly string[];
  readonly sites: readonly CSite[];
  readonly warnings: readonly Message[];
}

const LIBRARIES = '/usr/lib/wasm32-wasip1';

// biome-ignore format: one line for each purpose
const LINKER_FLAGS = [
  `${LIBRARIES}/crt1-reactor.o`, '--entry=_initialize', '--export-table', '--no-color-diagnostics',
  // The linker does not know lines, so undefined functions are reported afterwards.
  '--import-undefined',
  '--stack-first', '-z', `stack-size=${NULL_ZONE_BYTES + RED_ZONE_BYTES + MAIN_STACK_BYTES}`,
  `-L${LIBRARIES}`, '-lc++', '-lc++abi', '-lc-printscan-long-double', '-lc',
  '-lwasi-emulated-process-clocks', '-lwasi-emulated-signal', '-lwasi-emulated-mman', '-lwasi-emulated-getpid',
  '/usr/lib/wasm32-unknown-wasip1/libclang_rt.builtins.a',
];

export async function link(
  target: CTarget,
  units: readonly CompiledUnit[],
): Promise<CacheEntry<ProgramDetails>> {
  const defined = [...new Set(units.flatMap(({ object }) => definedSymbols(object)))];
  const objects = units.map(({ object }, index) => [`/objects/${index}.o`, object] as const);
  const args = [
    ...objects.map(([path]) => path),
    ...LINKER_FLAGS,
    ...[...LIBRARY_EXPORTS, ...defined].map((name) => `--export=${name}`),
    ...WRAPPED_FUNCTIONS.filter((name) => !defined.includes(name)).map((name) => `--wrap=${name}`),
  ];
  const { output, messages } = await runTool('wasm-ld', args, objects, units[0].unit.name);
  if (!output) throw new BuildFailure(explainLinkerErrors(messages, units));

  const module = new LinkedModule(output);
  const { sites, siteAt } = new SiteMap(module);
  const bodies = decodeFunctions(module, (offset) => siteAt[offset]);
  checkCalls({ module, bodies, sites, units, target, defined });
  const suspending = target.suspendingImports ?? [];
  const { wasm, ...maps } = rewrite(module, bodies, suspending);
  const exported = module.exports.filter(({ kind }) => kind === KIND.function);
  const details: ProgramDetails = {
    ...maps,
    functions: module.functionTypes.map((type, i) => ({
      name: sourceName(module.names[i]),
      ...module.types[type],
    })),
    exported: Object.fromEntries(exported.map(({ name, index }) => [name, index])),
    pointers: Object.fromEntries(module.table),
    defined,
    suspending,
    sites,
    warnings: units.flatMap(({ warnings }) => warnings),
  };
  return { details, bytes: wasm };
}
