import { lastAtOrBelow } from '@lanewise/toolkit/internal';
import { byteSize, LanewiseError, printable, SourceError, StepLimitError, Trap } from '@lanewise/toolkit/isa';
import { type CSite, NO_SITE } from '../dwarf/sites.ts';
import { PAGE_BYTES } from '../rewrite/globals.ts';
import type { CodeMap } from '../rewrite/rewrite.ts';
import { OP, shapeOf } from '../wasm/opcodes.ts';
import { CFault, type CFaultKind, UnplacedFault } from './fault.ts';
import type { Guest } from './guest.ts';
import { nullPointerFault } from './memory.ts';

/** Turns what a call into C threw into an error for the user. Errors of the host's own pass through. */
export function explain(thrown: unknown, guest: Guest, what: string): unknown {
  if (thrown instanceof CFault || thrown instanceof SourceError || thrown instanceof StepLimitError)
    return thrown;
  const isTrap = thrown instanceof WebAssembly.RuntimeError;
  const offset = isTrap ? offsetOf(thrown) : undefined;
  const place = placeOf(guest, offset);
  if (isTrap && guest.globals.stepsLeft.value < 0n) {
    const { site, name = what } = place;
    const where = site ? `${site.file}:${site.line} in '${site.function}'` : `'${name}'`;
    return new StepLimitError(`'${what}'`, guest.maxSteps, printable(where), 'steps');
  }
  const fault = isTrap ? classifyTrap(thrown, guest, offset) : classifyError(thrown);
  return fault ? placed(withMemoryHint(fault, guest), place, guest) : thrown;
}

/** The trap's offset in the module. Source-map tools rewrite it as a column, and Safari leaves it out. */
function offsetOf({ stack = '' }: Error): number | undefined {
  const [, offset, column] =
    /wasm-function\[\d+\]:(0x[\da-f]+)|wasm:\/\/wasm\/[^:\s]+:1:(\d+)/.exec(stack) ?? [];
  if (offset) return Number(offset);
  return column ? Number(column) - 1 : undefined;
}

interface Place {
  readonly site?: CSite;
  /** The library function that was running, if it was not the user's own code. */
  readonly name?: string;
}

function placeOf(guest: Guest, offset: number | undefined): Place {
  if (offset === undefined) return { site: guest.callSite() };
  const { codeStart, siteAt, functionAt, sites, functions } = guest.compiled.details;
  const lookUp = ({ offsets, values }: CodeMap): number => {
    return values[lastAtOrBelow(offsets.length, (i) => offsets[i], offset - codeStart)];
  };
  const site = lookUp(siteAt);
  return site === NO_SITE
    ? { site: guest.callSite(), name: functions[lookUp(functionAt)].name }
    : { site: sites[site] };
}

function classifyTrap(trap: Error, guest: Guest, offset: number | undefined): UnplacedFault {
  const { nullAccess, stackPointer, stackBottom, stackBytes } = guest.globals;
  if (nullAccess.value !== 0) return nullPointerFault(nullAccess.value - 1);
  if ((stackPointer.value - stackBottom.value) >>> 0 > stackBytes.value) {
    return new UnplacedFault('stack-overflow', `stack overflow (the stack is ${byteSize(stackBytes.value)})`);
  }
  const opcode = offset === undefined ? undefined : guest.compiled.bytes[offset];
  if (opcode === OP.callIndirect) {
    return new UnplacedFault(
      'function-pointer',
      'call through a function pointer that is null or of the wrong type',
    );
  }
  if (/out of bounds/i.test(trap.message) || (opcode && shapeOf(opcode)?.accessesMemory)) {
    return new UnplacedFault('memory', "access outside the program's memory");
  }
  if (/zero/i.test(trap.message)) return new UnplacedFault('division', 'integer division by zero');
  if (/unrepresentable|overflow/i.test(trap.message))
    return new UnplacedFault('division', 'integer division overflow');
  return new UnplacedFault(
    'illegal-instruction',
    'reached a trap, or code that the compiler took to be unreachable',
  );
}

function classifyError(error: unknown): UnplacedFault | undefined {
  if (error instanceof UnplacedFault) return error;
  if (error instanceof Trap) {
    return new UnplacedFault(error.kind === 'memory' ? 'memory' : 'illegal-instruction', error.reason);
  }
  if (error instanceof LanewiseError) return new UnplacedFault('import', error.message);
  // Calls nest on the JavaScript engine's own stack, and each engine has its words for the end of it.
  const isTooDeep = error instanceof Error && /call stack size|too much recursion/i.test(error.message);
  return isTooDeep
    ? new UnplacedFault('stack-overflow', 'stack overflow (calls nest too deeply)')
    : undefined;
}

/** How C and C++ programs end when an allocation fails. */
const AFTER_FAILED_ALLOCATION: readonly CFaultKind[] = ['null-pointer', 'abort', 'assertion', 'exception'];

function withMemoryHint(fault: UnplacedFault, { globals }: Guest): UnplacedFault {
  if (!globals.ranOutOfMemory.value || !AFTER_FAILED_ALLOCATION.includes(fault.kind)) return fault;
  const limit = byteSize(globals.pageLimit.value * PAGE_BYTES);
  return new UnplacedFault(
    'out-of-memory',
    `out of memory (the 'memory' option allows ${limit}), then ${fault.message}`,
  );
}

function placed({ kind, message }: UnplacedFault, { site, name }: Place, guest: Guest): CFault {
  const names = [name, site?.function].filter(Boolean).map((it) => `'${it}'`);
  const text = names.length > 0 ? `in ${names.join(', called from ')}: ${message}` : message;
  if (!site) return new CFault(kind, printable(text));
  return new CFault(kind, new SourceError([guest.compiled.sources.diagnose(site, text)]).message, site);
}
