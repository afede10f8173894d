import { type AssembleOptions, assembleProgram } from './assembler/assemble.ts';
import type { Dialect } from './assembler/dialect.ts';
import { LanewiseError } from './errors.ts';
import { alignDown, PAGE_BYTES } from './memory/layout.ts';
import { segmentsOverlap } from './overlap.ts';
import type { Program } from './program.ts';

/** Routines that compilers call unasked, such as `memcpy`, for programs that bring no library. */
export interface Runtime {
  /** The functions that `source` defines. */
  readonly symbols: readonly string[];
  /** Assembly for no more than a page of code. It sees the dialect's predefined macros. */
  readonly source: string;
}

type Externals = NonNullable<AssembleOptions['externals']>;

/** Where the runtime goes when there is no room below the program. Calls still reach it. */
const HIGH_ADDRESS = 0x100_0000;

/**
 * Builds the program that starts at `origin`, and adds the runtime if it uses a routine that neither
 * it nor `externals` defines. The runtime takes the page below the program, which therefore does not move.
 */
export function withRuntime(
  { dialect, runtime }: { readonly dialect: Dialect; readonly runtime?: Runtime },
  { origin, externals }: { readonly origin: number; readonly externals?: Externals },
  build: (externals: Externals) => Program,
): Program {
  let routines: Program | undefined;
  function addressInRuntime(name: string): number | undefined {
    if (!runtime?.symbols.includes(name)) return undefined;
    const pageBelow = alignDown(origin, PAGE_BYTES) - PAGE_BYTES;
    routines ??= assembleProgram(dialect, runtime.source, {
      fileName: '<runtime>',
      origin: pageBelow > 0 ? pageBelow : HIGH_ADDRESS,
      preprocess: true,
    });
    return routines.symbols.find((symbol) => symbol.name === name)?.address;
  }
  const program = build((name) => externals?.(name) ?? addressInRuntime(name));
  return routines ? join(program, routines) : program;
}

function join(program: Program, routines: Program): Program {
  if (segmentsOverlap(program, routines)) {
    throw new LanewiseError('the program leaves no room for the runtime routines; give it a higher origin');
  }
  const taken = new Set(program.symbols.map(({ name }) => name));
  return {
    ...program,
    segments: [...program.segments, ...routines.segments.map((each) => ({ ...each, name: 'runtime' }))],
    codeSections: program.codeSections ?? program.segments.filter(({ executable }) => executable),
    symbols: [...program.symbols, ...routines.symbols.filter(({ name }) => !taken.has(name))],
    sourceAt: (address) => program.sourceAt?.(address),
  };
}
