import { LanewiseError, printable } from '../errors.ts';
import type { FolderEntry } from '../linux/host.ts';
import type { Descriptor, LinuxState, OpenFile, SharedMapping } from '../linux/state.ts';
import type { Region } from '../memory/address-map.ts';
import { type Layout, PAGE_BYTES } from '../memory/layout.ts';
import type { MemorySnapshot } from '../memory/memory.ts';
import { type Shape, shape } from '../shape.ts';
import type { Snapshot } from './machine.ts';

const { arrayOf, bytes, integer, mapOf, ofType, oneOf, optional, record, satisfying } = shape;

/** Built on first use, and only once: a test suite restores for every case. */
let knownProcessShape: Shape | undefined;

/** Refuses a snapshot that does not fit a machine, before any of the machine has been changed. */
export function checkSnapshot(
  snapshot: Snapshot,
  configuration: string,
  layout: Layout,
  engine?: Shape,
): void {
  if (typeof snapshot?.format !== 'number' || typeof snapshot.configuration !== 'string') {
    throw new LanewiseError('this is not a snapshot: it must give its format and its configuration');
  }
  if (snapshot.format !== 1) throw new LanewiseError(`snapshot format ${snapshot.format} is not known; 1 is`);
  if (snapshot.configuration !== configuration) {
    throw new LanewiseError(
      printable(`the snapshot is of ${snapshot.configuration}, but this is ${configuration}`),
    );
  }
  knownProcessShape ??= optional(processShape());
  const problem = record<Omit<Snapshot, 'format' | 'configuration'>>({
    // A wild jump can leave any address here.
    pc: satisfying('an integer', Number.isInteger),
    instructions: integer(),
    exitStatus: optional(satisfying('an integer', Number.isInteger)),
    state: bytes(layout.stateBytes),
    memory: memoryShape(layout.guestBytes),
    engine: engine ?? (() => undefined),
    process: knownProcessShape,
  })(snapshot, 'snapshot');
  if (problem) {
    const isFlattened = !(snapshot.state instanceof Uint8Array);
    const advice = isFlattened ? '; store snapshots with v8.serialize or IndexedDB, not as JSON' : '';
    throw new LanewiseError(`the snapshot is damaged: ${problem}${advice}`);
  }
}

function memoryShape(size: number): Shape {
  const flag = ofType('boolean');
  const region = record<Region>({
    name: ofType('string'),
    start: integer(0, size),
    end: integer(0, size),
    read: flag,
    write: flag,
    execute: flag,
  });
  return record<MemorySnapshot>(
    {
      regions: arrayOf(region),
      pages: mapOf(integer(0, Math.ceil(size / PAGE_BYTES) - 1), bytes(PAGE_BYTES)),
    },
    ({ regions }) =>
      regions.every(({ start, end }, i) => start <= end && start >= (regions[i - 1]?.end ?? 0))
        ? undefined
        : 'the regions must be in order, and not overlap',
  );
}

function processShape(): Shape {
  const [text, wide] = [ofType('string'), ofType('bigint')];
  const address = integer(0, 2 ** 32);
  const offset = satisfying('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
  const file = record<OpenFile>({
    id: integer(),
    kind: oneOf(['stdin', 'stdout', 'stderr', 'null', 'zero', 'random', 'file', 'folder']),
    path: text,
    flags: integer(-(2 ** 31)),
    position: offset,
    entries: optional(arrayOf(record<FolderEntry>({ name: text, kind: text }))),
  });
  return record<LinuxState>({
    heap: optional(record({ start: address, end: address })),
    sharedMappings: arrayOf(record<SharedMapping>({ start: address, end: address, file, offset })),
    descriptors: mapOf(integer(), record<Descriptor>({ file, closeOnExec: ofType('boolean') })),
    workingFolder: optional(text),
    umask: integer(),
    randomSeed: integer(-(2 ** 31)),
    clock: record({ startedAt: wide, running: wide, asleep: wide }),
    blockedSignals: wide,
    pendingSignals: wide,
    signalActions: mapOf(integer(), bytes()),
    limits: mapOf(integer(), arrayOf(wide, 2)),
  });
}
