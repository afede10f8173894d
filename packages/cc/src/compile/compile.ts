import { type Diagnostic, LanewiseError, printable, SourceError } from '@lanewise/toolkit/isa';
import { CProgram } from '../run/program.ts';
import type { CSource, CTarget, Defines } from '../target.ts';
import { type CacheEntry, type CompileCache, cached } from './cache.ts';
import { languageOf, targetFileName } from './file-names.ts';
import { compilerFlags, prelude } from './flags.ts';
import { link, type ProgramDetails } from './link.ts';
import { BuildFailure, type Message } from './messages.ts';
import { type CompiledUnit, compileUnit } from './object.ts';
import { type SourceOptions, Sources } from './sources.ts';
import { Unit } from './unit.ts';

export interface CompileOptions extends SourceOptions {
  /** As with `-D`. */
  readonly defines?: Defines;
  /** For clang, after the target's, such as `-O0` or `-std=c99`. */
  readonly flags?: readonly string[];
  /** Lets a machine's `watchNumerics` see the intrinsics, which then run far more slowly. */
  readonly numerics?: boolean;
  /** Where results are kept besides memory. */
  readonly cache?: CompileCache;
}

/**
 * Compiles and links C and C++. A string is one C source. Mistakes in the sources throw `SourceError`.
 *
 * @example
 * const program = await compile({}, 'int twice(int x) { return 2 * x; }');
 * program.createMachine().call('twice', 21); // 42n
 */
export async function compile(
  target: CTarget,
  input: string | readonly CSource[],
  options: CompileOptions = {},
): Promise<CProgram> {
  const given = typeof input === 'string' ? [{ name: 'source.c', text: input }] : input;
  if (!Array.isArray(given) || !given.some((source) => languageOf(source) !== 'header')) {
    throw new LanewiseError('there is no C or C++ source to compile');
  }
  const library = (target.sources ?? []).map((source) => {
    return { ...source, name: targetFileName(source.name), language: languageOf(source) };
  });
  const all: CSource[] = [...given, ...library];
  const sources = new Sources(target, all, options);
  const { numerics = false } = options;
  const start = prelude(target, { ...options.defines, ...(numerics && { __LANEWISE_NUMERICS__: '1' }) });
  const units = all.flatMap((source) => {
    const language = languageOf(source);
    if (language === 'header') return [];
    return new Unit(sources, start, source, compilerFlags(target, language, options.flags ?? []));
  });

  try {
    const { details, bytes } = await build(target, units, options.cache);
    const module = await WebAssembly.compile(bytes as Uint8Array<ArrayBuffer>);
    return new CProgram(
      { module, bytes, details, sources, numerics },
      toDiagnostics(details.warnings, sources),
    );
  } catch (error) {
    if (!(error instanceof BuildFailure)) throw error;
    const errors = error.messages.filter(({ severity }) => severity === 'error');
    const diagnostics = toDiagnostics(errors, sources);
    if (diagnostics.length > 0) throw new SourceError(diagnostics);
    throw new LanewiseError(errors.map(({ text }) => printable(text)).join('\n'));
  }
}

async function build(
  target: CTarget,
  units: readonly Unit[],
  cache: CompileCache | undefined,
): Promise<CacheEntry<ProgramDetails>> {
  // The key of such a unit is complete only once it has been compiled.
  for (const unit of units) if (unit.hasComputedInclude) await compileUnit(unit, cache);
  const inputs = [JSON.stringify([target.imports, target.suspendingImports]), ...units.map(({ key }) => key)];
  return cached(cache, `program ${inputs.join('\n')}`, async () =>
    link(target, await compileAll(units, cache)),
  );
}

/** Goes on past a source that fails, so that one run shows the errors of all. */
async function compileAll(units: readonly Unit[], cache: CompileCache | undefined): Promise<CompiledUnit[]> {
  const compiled: CompiledUnit[] = [];
  const failures: Message[] = [];
  for (const unit of units) {
    try {
      compiled.push(await compileUnit(unit, cache));
    } catch (error) {
      if (!(error instanceof BuildFailure)) throw error;
      failures.push(...error.messages);
    }
  }
  if (failures.length > 0) throw new BuildFailure(failures);
  return compiled;
}

/** A message about a header is given once, however many sources include it. */
function toDiagnostics(messages: readonly Message[], sources: Sources): Diagnostic[] {
  const distinct = new Map(
    messages.map((message) => [JSON.stringify([message.place, message.text]), message]),
  );
  return [...distinct.values()].flatMap(({ place, text, notes }) => {
    return place ? { ...sources.diagnose(place, text), notes } : [];
  });
}
