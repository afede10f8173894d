import { ENGINE_OFFSETS } from '../machine/budget.ts';
import type { Layout } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Code, DefinedFunction, I32, ImportedFunction, Local } from '../wasm/code.ts';
import {
  assign,
  branch,
  call,
  callIndirect,
  Locals,
  loop,
  returnValue,
  unreachable,
  when,
} from '../wasm/control.ts';
import { i32, i64 } from '../wasm/scalar.ts';

/** A translated region takes the host stack in use, and returns the next address. */
const REGION_SIGNATURE = { parameters: ['i32'], result: 'i32' } as const;

/** Added to the address that a region returns, to have that instruction run by reference. */
export const BAILED = 1;

/** No instruction is at an odd address, so a dispatcher that waits for this one never returns early. */
export const NO_ADDRESS = -1;

/** Runs some instructions by reference from an address, or translates them; returns the next address. */
export const INTERPRET = { importName: 'interpret', parameters: ['i32'], result: 'i32' } as const;

/** Runs one numbered instruction by reference; returns the next address, or `NO_ADDRESS` to carry on. */
export const EXECUTE = { importName: 'execute', parameters: ['i32'], result: 'i32' } as const;

/** The function that `buildDispatcher` makes, as regions import it. */
export const DISPATCH = {
  importName: 'dispatch',
  parameters: ['i32', 'i32', 'i32'],
  result: 'i32',
} as const satisfies ImportedFunction;

const ENTRY_BYTES = 16;
const ENTRY_COUNT = 2 ** 15;
const TABLE_INDEX_OFFSET = 8;
/** Any odd number: it spreads one address's modes over the table. */
const MODE_SPREAD = 40503;

/**
 * A direct-mapped cache, in linear memory, from an address and a mode to a region's place in the
 * function table. Its keys hold the address inverted, so that a zeroed entry matches nothing.
 */
export class LookUpTable {
  private readonly memory: Memory;
  private readonly used = new Set<number>();

  constructor(memory: Memory) {
    this.memory = memory;
  }

  install(address: number, mode: number, tableIndex: number): void {
    const { view, layout } = this.memory;
    const hash = ((address >>> 1) ^ Math.imul(mode, MODE_SPREAD)) & (ENTRY_COUNT - 1);
    const entry = layout.engine + ENGINE_OFFSETS.lookUp + hash * ENTRY_BYTES;
    view.setInt32(entry, ~address, true);
    view.setInt32(entry + 4, mode, true);
    view.setInt32(entry + TABLE_INDEX_OFFSET, tableIndex, true);
    this.used.add(entry);
  }

  clear(): void {
    for (const entry of this.used) this.memory.linear.fill(0, entry, entry + ENTRY_BYTES);
    this.used.clear();
  }
}

export interface RegionCall {
  readonly address: I32;
  readonly mode: I32;
  readonly stackUsed: I32;
  /** Receives the address that the region returns. */
  readonly next: Local<'i32'>;
  readonly onMiss: Code;
}

/** Calls the region that `LookUpTable` has for an address, if it has one. */
export function callRegion(layout: Layout, { address, mode, stackUsed, next, onMiss }: RegionCall): Code {
  const hash = i32.and(i32.xor(i32.shrU(address, 1), i32.mul(mode, MODE_SPREAD)), ENTRY_COUNT - 1);
  const entry = i32.mul(hash, ENTRY_BYTES);
  const base = layout.engine + ENGINE_OFFSETS.lookUp;
  const key = i64.or(i64.extendU(i32.xor(address, -1)), i64.shl(i64.extendU(mode), 32));
  const region = callIndirect(REGION_SIGNATURE, i32.load(entry, base + TABLE_INDEX_OFFSET), stackUsed);
  return when(i64.eq(i64.load(entry, base), key), assign(next, region), onMiss);
}

/**
 * `dispatch(address, until, stackUsed)` runs regions and the interpreter until the guest reaches
 * `until` or the budget is spent. Guest calls nest it, so a callee that is not translated, or that
 * bails out, does not unwind its callers.
 */
export function buildDispatcher(layout: Layout): DefinedFunction {
  const locals = new Locals();
  const address = locals.parameter('i32');
  const until = locals.parameter('i32');
  const stackUsed = locals.parameter('i32');
  const budget = i32.load(0, layout.engine + ENGINE_OFFSETS.budget);
  const mode = i32.load(0, layout.engine + ENGINE_OFFSETS.mode);
  const again = Symbol('again');
  const onMiss = assign(address, call(INTERPRET, address));
  const body = loop(again, [
    when(i32.or(i32.eq(address, until), i32.ltS(budget, 0)), returnValue(address)),
    callRegion(layout, { address, mode, stackUsed, next: address, onMiss }),
    branch(again),
  ]);
  return locals.define('i32', [body, unreachable]);
}
