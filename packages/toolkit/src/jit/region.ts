import type { Step } from '../machine/interpreter.ts';
import type { Code } from '../wasm/code.ts';
import type { Flow, Fragment } from './fragment.ts';

/** Bounds both the time to compile a region and how far it can run past its budget. */
export const MOST_REGION_INSTRUCTIONS = 1000;

/** A function that calls nothing, and has no more instructions than this, is copied into its callers. */
const MOST_INLINED_INSTRUCTIONS = 64;

/** Past this size a region inlines no more, so that the functions it has begun still fit. */
const INLINING_STOPS_AT = 600;

/** An instruction in a region. Without a fragment, it calls its reference semantics. */
export interface Operation {
  readonly step: Step;
  readonly mode: number;
  fragment?: Fragment;
  /** The code that `Site.bail` stands for; it depends on the operation's place in its block. */
  bail: Code;
}

/** A fixed address that can follow a block, and the block there unless it is outside the region. */
export interface Edge {
  readonly address: number;
  readonly block?: Block;
}

/** Operations that always run one after another. */
export interface Block {
  readonly operations: Operation[];
  /** As in the last operation, but an inlined call is a jump. */
  flow: Flow;
  /**
   * For a branch, the taken side comes first. For a call, its return address does. The rest are guesses
   * at a computed target.
   */
  edges: Edge[];
  successors: (Block | undefined)[];
}

/** What is known of the code around a region. */
export interface RegionGuide {
  /** Undefined for code that should stay outside. */
  operationAt(address: number, mode: number): Operation | undefined;
  /** Where a computed jump or call has been seen to go. */
  targetsOf(step: Step): readonly number[];
  inlines(call: Step, callee: number, mode: number): boolean;
}

/** An inlined instruction is in a region once for each address that its function returns to. */
interface Place {
  readonly address: number;
  readonly returnsTo?: number;
}

interface Node {
  readonly operation: Operation;
  readonly returnsTo?: number;
  flow: Flow;
  ways: { readonly address: number; readonly node?: Node }[];
  sourceCount: number;
}

const NEXT: Flow = { kind: 'next' };

/** One number for an address in a mode. */
export function regionKey(address: number, mode: number): number {
  return mode * 2 ** 32 + address;
}

/** Follows jumps, branches and inlined calls outwards from an entry, and returns the entry's block. */
export function discoverRegion(entry: Operation, guide: RegionGuide): Block {
  const [entryNode] = explore(entry, guide, MOST_REGION_INSTRUCTIONS);
  const blocks = new Map<Node, Block>();
  const blockFrom = (first: Node): Block => {
    const block = blocks.get(first) ?? {
      operations: [first.operation],
      flow: NEXT,
      edges: [],
      successors: [],
    };
    blocks.set(first, block);
    return block;
  };
  const entryBlock = blockFrom(entryNode);
  for (const [first, block] of blocks) {
    let last = first;
    for (let next = soleSuccessor(last); next; next = soleSuccessor(last)) {
      block.operations.push(next.operation);
      last = next;
    }
    block.flow = last.flow;
    block.edges = last.ways.map(({ address, node }) => ({ address, block: node && blockFrom(node) }));
    block.successors = block.edges.map((edge) => edge.block);
  }
  return entryBlock;
}

export function isSmallLeaf(entry: Operation, guide: Omit<RegionGuide, 'inlines'>): boolean {
  const nodes = explore(entry, { ...guide, inlines: () => false }, MOST_INLINED_INSTRUCTIONS + 1);
  const has = (kind: Flow['kind']): boolean => nodes.some((node) => node.flow.kind === kind);
  return nodes.length <= MOST_INLINED_INSTRUCTIONS && has('return') && !has('call');
}

function explore(entry: Operation, guide: RegionGuide, mostNodes: number): Node[] {
  const nodes: Node[] = [];
  const found = new Map<string, Node | undefined>();
  const keyOf = ({ address, returnsTo }: Place, mode: number): string => `${address} ${mode} ${returnsTo}`;
  const add = (operation: Operation, returnsTo?: number): Node => {
    const node = { operation, returnsTo, flow: operation.fragment?.flow ?? NEXT, ways: [], sourceCount: 0 };
    nodes.push(node);
    return node;
  };
  const nodeAt = (place: Place, mode: number): Node | undefined => {
    const key = keyOf(place, mode);
    if (!found.has(key) && nodes.length < mostNodes) {
      const operation = guide.operationAt(place.address, mode);
      found.set(key, operation && add(operation, place.returnsTo));
    }
    const node = found.get(key);
    if (node) node.sourceCount++;
    return node;
  };

  found.set(keyOf(entry.step, entry.mode), add(entry));
  nodes[0].sourceCount++;
  for (const node of nodes) {
    const { step, fragment } = node.operation;
    const mode = fragment?.nextMode ?? node.operation.mode;
    const mayInline = node.returnsTo === undefined && nodes.length < INLINING_STOPS_AT;
    const places = placesAfter(node, guide, (callee) => mayInline && guide.inlines(step, callee, mode));
    node.ways = places.map((place) => ({ address: place.address, node: nodeAt(place, mode) }));
  }
  return nodes;
}

/** Also turns a fixed call that is inlined into a jump. */
function placesAfter(node: Node, guide: RegionGuide, inlines: (callee: number) => boolean): Place[] {
  const { flow, returnsTo } = node;
  const { step } = node.operation;
  const following = step.address + step.length;
  const here = (address: number): Place => ({ address, returnsTo });
  if (flow.kind === 'next') return [here(following)];
  if (flow.kind === 'branch') return [here(flow.target), here(following)];
  if (flow.kind === 'return') return returnsTo === undefined ? [] : [{ address: returnsTo }];

  const targets = typeof flow.target === 'number' ? [flow.target] : guide.targetsOf(step);
  if (flow.kind === 'jump') return targets.map(here);
  const callees = targets.filter(inlines).map((address) => ({ address, returnsTo: following }));
  if (typeof flow.target !== 'number' || callees.length === 0) return [here(following), ...callees];
  node.flow = { kind: 'jump', target: flow.target };
  return callees;
}

/** The node that always comes next, if nothing else leads to it. */
function soleSuccessor({ flow, ways }: Node): Node | undefined {
  const isFixed = flow.kind === 'next' || (flow.kind === 'jump' && typeof flow.target === 'number');
  return isFixed && ways[0].node?.sourceCount === 1 ? ways[0].node : undefined;
}
