/** Bad input or bad usage. The message is complete, and is shown without a stack trace. */
export class LanewiseError extends Error {
  override name = 'LanewiseError';
}

/** A place in a source file. Lines and columns count from 1. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic extends SourceLocation {
  readonly message: string;
  /** The line as the user wrote it. */
  readonly sourceLine: string;
  /** How the line was reached, such as `in macro 'tile', used at gemm.s:40`. */
  readonly notes?: readonly string[];
}

/** One or more mistakes in a source file. */
export class SourceError extends LanewiseError {
  override name = 'SourceError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
    this.diagnostics = diagnostics;
  }
}

const EXCERPT_WIDTH = 160;

function formatDiagnostic({ file, line, column, message, sourceLine, notes = [] }: Diagnostic): string {
  const skipped = column > EXCERPT_WIDTH ? column - EXCERPT_WIDTH / 2 : 0;
  const excerpt = printable(sourceLine.slice(skipped, skipped + EXCERPT_WIDTH));
  // Tabs are kept so that the caret lines up at any tab width.
  const indent = excerpt.slice(0, column - 1 - skipped).replace(/[^\t]/g, ' ');
  const lines = [`${file}:${line}:${column}: ${printable(message)}`, `  ${excerpt}`, `  ${indent}^`];
  return [...lines, ...notes.map((note) => `  ${printable(note)}`)].join('\n');
}

/** Replaces control characters, so that text from a file cannot drive the user's terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '\ufffd');
}

export type TrapKind = 'illegal-instruction' | 'memory' | 'breakpoint';

/** Where a trap happened. The machine fills this in. */
export interface TrapSite {
  readonly address: number;
  /** The nearest symbol, such as `gemm+0x1c`. */
  readonly symbol?: string;
  /** The disassembly, when there is an instruction at `address`. */
  readonly instruction?: string;
  readonly source?: { readonly file: string; readonly line: number };
}

const TRAP_TITLES: Record<TrapKind, string> = {
  'illegal-instruction': 'illegal instruction',
  memory: 'memory fault',
  breakpoint: 'breakpoint trap',
};

/** The guest did something that the hardware would fault on. Semantics throw it with no site. */
export class Trap extends LanewiseError {
  override name = 'Trap';
  readonly kind: TrapKind;
  readonly reason: string;
  readonly site?: TrapSite;

  constructor(kind: TrapKind, reason: string, site?: TrapSite) {
    super(`${TRAP_TITLES[kind]}${site ? describeSite(site) : ''}: ${reason}`);
    this.kind = kind;
    this.reason = reason;
    this.site = site;
  }
}

function describeSite({ address, symbol, instruction, source }: TrapSite): string {
  const parts = [` at 0x${address.toString(16)}`];
  if (symbol) parts.push(`<${symbol}>`);
  if (source) parts.push(`(${source.file}:${source.line})`);
  if (instruction) parts.push(`'${instruction}'`);
  return printable(parts.join(' '));
}

/** A called function did not return within the machine's `maxSteps`. */
export class StepLimitError extends LanewiseError {
  override name = 'StepLimitError';

  /** @internal `place` is a symbol or an address. */
  constructor(what: string, limit: number, place: string | number, unit = 'instructions') {
    const where = typeof place === 'number' ? `0x${place.toString(16)}` : place;
    super(`${what} was still running, at ${where}, after ${limit} ${unit}; raise maxSteps if it needs more`);
  }
}

/** Thrown by a system call to end the guest; the run loop turns it into a result. */
export class GuestExit {
  /** What a shell would show: the guest's own status, or 128 plus a signal number. */
  readonly status: number;
  /** The Linux signal that killed it, if one did. */
  readonly signal?: number;

  constructor(status: number, signal?: number) {
    this.status = status;
    this.signal = signal;
  }
}
