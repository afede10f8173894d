import type { Step } from '../machine/interpreter.ts';
import type { Code } from '../wasm/code.ts';
import type { Fragment } from './fragment.ts';

/** Bounds both the time to compile a region and how far it can run past its budget. */
export const MOST_REGION_INSTRUCTIONS = 1000;

/** An instruction in a region. Without a fragment, it calls its reference semantics. */
export interface Operation {
  readonly step: Step;
  readonly mode: number;
  fragment?: Fragment;
  /** The code that `Site.bail` stands for; it depends on the operation's place in its block. */
  bail: Code;
}

/** Operations that always run one after another. */
export interface Block {
  readonly operations: Operation[];
  /** One for each of `destinations`: the block there, or undefined if it is outside the region. */
  successors: (Block | undefined)[];
  /** The fixed addresses that can follow. For a branch, the taken side comes first. */
  destinations: number[];
}

/** One number for an address in a mode. */
export function regionKey(address: number, mode: number): number {
  return mode * 2 ** 32 + address;
}

/**
 * Follows fixed jumps and branches, but not calls, outwards from an entry, and returns the entry's
 * block. `operationAt` gives undefined for code that should stay outside.
 */
export function discoverRegion(
  entry: Operation,
  operationAt: (address: number, mode: number) => Operation | undefined,
): Block {
  const found = new Map<number, Operation | undefined>([[regionKey(entry.step.address, entry.mode), entry]]);
  const successorsOf = new Map<Operation, (Operation | undefined)[]>();
  const sourceCounts = new Map<Operation, number>([[entry, 1]]);

  for (const operation of found.values()) {
    if (!operation) continue;
    const mode = operation.fragment?.nextMode ?? operation.mode;
    const successors = destinationsOf(operation).map((address) => {
      const key = regionKey(address, mode);
      if (!found.has(key) && found.size < MOST_REGION_INSTRUCTIONS)
        found.set(key, operationAt(address, mode));
      const successor = found.get(key);
      if (successor) sourceCounts.set(successor, (sourceCounts.get(successor) ?? 0) + 1);
      return successor;
    });
    successorsOf.set(operation, successors);
  }

  const blocks = new Map<Operation, Block>();
  const blockFrom = (first: Operation): Block => {
    const block = blocks.get(first) ?? { operations: [first], successors: [], destinations: [] };
    blocks.set(first, block);
    return block;
  };
  const entryBlock = blockFrom(entry);
  for (const [first, block] of blocks) {
    let last = first;
    let successors = successorsOf.get(last) ?? [];
    while (fallsThrough(last) && successors[0] && sourceCounts.get(successors[0]) === 1) {
      last = successors[0];
      successors = successorsOf.get(last) ?? [];
      block.operations.push(last);
    }
    block.destinations = destinationsOf(last);
    block.successors = successors.map((successor) => successor && blockFrom(successor));
  }
  return entryBlock;
}

function fallsThrough({ fragment }: Operation): boolean {
  return !fragment || fragment.flow.kind === 'next';
}

function destinationsOf({ step, fragment }: Operation): number[] {
  const following = step.address + step.length;
  const flow = fragment?.flow;
  if (flow?.kind === 'branch') return [flow.target, following];
  if (flow?.kind === 'jump') return typeof flow.target === 'number' ? [flow.target] : [];
  return [following];
}
