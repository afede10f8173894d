export type Config = Readonly<Record<string, unknown>>;

/** Where expected values can come from, other than Lanewise. */
export const INDEPENDENT_BASES = ['recorded', 'documented', 'derived'] as const;
export const BASES = [...INDEPENDENT_BASES, 'generated'] as const;

export const FORMAT_VERSION = 1;

export const CODE_ADDRESS = 0x10000;
export const DATA_ADDRESS = 0x20000;
export const DATA_BYTES = 0x20000;

/** The first line of a vector file. */
export interface Header {
  readonly target: string;
  readonly source?: string;
  readonly basis?: (typeof BASES)[number];
  readonly config: Config;
}

/** Registers and memory, in the order that the case wrote them. */
export interface State {
  readonly registers: ReadonlyMap<string, bigint>;
  readonly memory: ReadonlyMap<string, Uint8Array>;
}

export const TRAPS = ['illegal-instruction', 'memory'] as const;

export interface FinalState extends State {
  readonly trap?: (typeof TRAPS)[number];
}

interface CaseBase {
  readonly id: string;
  readonly note?: string;
  /** The header's config, with the case's own keys over it. */
  readonly config: Config;
}

export interface EncodingCase extends CaseBase {
  readonly kind: 'encoding';
  readonly code: Uint8Array;
  /** Undefined when the code must not decode. */
  readonly asm?: string;
}

export interface ExecutionCase extends CaseBase {
  readonly kind: 'execution';
  /** Machine code, or else assembly. */
  readonly program: Uint8Array | string;
  readonly asm?: string;
  readonly before: State;
  readonly after: FinalState;
}

export interface CallCase extends CaseBase {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly bigint[];
  readonly result?: bigint;
  readonly before: State;
  readonly after: FinalState;
}

export type Case = EncodingCase | ExecutionCase | CallCase;

/** The mnemonic or function that an id starts with. */
export function nameOf(id: string): string {
  return id.replace(/\/[^/]*$/, '');
}
