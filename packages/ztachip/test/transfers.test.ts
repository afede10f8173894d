import { LanewiseError, Trap } from '@lanewise/toolkit';
import { Random } from '@lanewise/toolkit/testing';
import { describe, expect, test } from 'vitest';
import {
  type CommandEvent,
  type DataType,
  type Index,
  type MachineOptions,
  mem,
  pcore,
  range,
  remapTable,
  scratch,
  type Tensor,
  type Warning,
} from '../src/index.ts';
import { count, ENGINES, loaded } from './support.ts';

const PROGRAM =
  '_share vint16 k::s[16]; _share int16 k::next[8]; vint16 k::v[4]; vint32 k::A; _kernel_ void k::f() {}';
const numbers = (length: number, first = 1) => Int16Array.from(count(length, first));

describe.each(ENGINES)('%s', (engine) => {
  /** What a source gives to a destination of `length` elements. */
  function read(chip: ReturnType<typeof loaded>, source: Tensor, length: number) {
    const out = new Int16Array(length);
    chip.machine.transfer(mem(out), source);
    return [...out];
  }

  test('out-of-bounds elements are padded, as in section 2.3.8 of the guide', () => {
    const source = mem(numbers(12), {
      dimensions: [2, 3, 2],
      index: [0, range(0, 2), range(0, 3)],
      pad: 255,
    });
    expect(read(loaded(PROGRAM, { engine }), source, 12)).toEqual([
      1, 2, 255, 255, 3, 4, 255, 255, 5, 6, 255, 255,
    ]);
  });

  test('FOR variables are the outer loops, as in section 2.3.11', () => {
    const chip = loaded(PROGRAM, { engine });
    const loops = { K: range(0, 3), J: range(0, 1) };
    chip.machine.transfer(
      pcore('k::v', { loops, pcores: [range(0, 2)], threads: ['J'], index: [0, 'K'] }),
      mem(numbers(24, 0)),
    );
    expect(read(chip, pcore('k::v', { pcores: [2], threads: [1], index: [0, range(0, 3)] }), 4)).toEqual([
      5, 11, 17, 23,
    ]);
  });

  test('a negative index is written, and one past the end is not', () => {
    const out = new Int16Array(6);
    loaded(PROGRAM, { engine }).machine.transfer(
      mem(out, { address: 4, dimensions: [2], index: [range(-1, 2)] }),
      7,
    );
    expect([...out]).toEqual([0, 7, 7, 7, 0, 0]);
  });

  test("a pcore's pad is its low byte twice", () => {
    const source = pcore('k::next', { grid: [1], pcores: [range(0, 1)], index: [0], pad: 0x733 });
    expect(read(loaded(PROGRAM, { engine }), source, 2)).toEqual([0, 0x3333]);
  });

  test('a range stops at the length of its variable', () => {
    const chip = loaded(PROGRAM, { engine });
    chip.machine.transfer(pcore('k::s', { pcores: [0], index: [range(0, 16), range()] }), 5);
    expect(chip.get('k::next', 1)).toEqual([0]);
    chip.machine.transfer(pcore('k::s', { pcores: [0], index: [range(15, 16), range()] }), 5);
    expect(chip.get('k::next', 1)).toEqual([5]);
  });

  test('CONCURRENT overwrites the start of SCRATCH', () => {
    const chip = loaded(PROGRAM, { engine });
    chip.machine.transfer(scratch(0, { dimensions: [10] }), 99);
    chip.machine.transfer(pcore('k::next', { concurrent: true, index: [0] }), mem(numbers(8)));
    expect(read(chip, scratch(0), 10)).toEqual([...count(8, 1), 99, 99]);
  });

  test('a table interpolates, so that a third of 90 is 29, and an absent table gives 0', () => {
    const chip = loaded(PROGRAM, { engine });
    chip.machine.loadRemap([remapTable((x) => x / 3)]);
    chip.set('k::next', [90]);
    expect([0, 1, -1].map((remap) => read(chip, pcore('k::next', { remap }), 1)[0])).toEqual([29, 0, 90]);
  });

  test('with four pcores a broadcast reaches four, and a fifth is a fault', () => {
    const { machine } = loaded(PROGRAM, { engine, pcores: 4 });
    machine.transfer(pcore('k::next', { pcores: ['*'] }), 3);
    expect([...machine.inspect('k::next').values]).toEqual(new Array(32).fill(3));
    expect(() => machine.transfer(pcore('k::next', { grid: [8] }), 0)).toThrow(
      'reaches pcore 4, and there are 4',
    );
  });

  test.each<[Tensor, Tensor | number, string]>([
    [mem(numbers(4), { dimensions: [9] }), 0, 'outside the 8 bytes of MEM'],
    [mem(numbers(4), { index: [range(3, 0, -1)] }), 0, 'must be positive'],
    [mem(numbers(4), { index: [0, 0] }), 0, 'takes 1 index, not 2'],
    [mem(numbers(4), { index: [0.5] }), 0, 'must be integers'],
    [mem(numbers(4), { index: [range(0, 2 ** 30)] }), 0, 'a transfer can move'],
    [mem(numbers(4)), mem(new Uint8Array(4)), 'not INT16 and UINT8'],
    [mem(numbers(4)), pcore('k::next', { pcores: ['*'] }), "a source cannot have '*'"],
    [pcore('k::A'), 0, 'only int16 and vint16'],
    [pcore('k::nxt'), 0, "did you mean 'k::next'"],
    [pcore('k::s', { threads: [0] }), 0, 'takes no thread index'],
    [pcore('k::s', { grid: [2, 3], pcores: [0, '*'] }), 0, 'power of two'],
  ])('a bad transfer is refused: %#', (destination, source, message) => {
    expect(() => loaded(PROGRAM, { engine }).machine.transfer(destination, source)).toThrow(message);
  });
});

describe('warnings', () => {
  function watch(options: MachineOptions = {}) {
    const warnings: Warning[] = [];
    const { machine } = loaded(PROGRAM, { ...options, onWarning: (warning) => warnings.push(warning) });
    return { machine, messages: () => warnings.splice(0).map(({ message }) => message) };
  }
  const one = (text: string) => [expect.stringContaining(text)];
  const rows = (first: number, last: number, more = {}) =>
    pcore('k::s', { pcores: [0], index: [range(first, last), range()], ...more });

  test('reading what was just written needs LATEST, a BARRIER or a launch', () => {
    const { machine, messages } = watch();
    const roundTrip = (between: () => void, source: Tensor) => {
      machine.transfer(rows(0, 1), mem(numbers(16)));
      between();
      machine.transfer(mem(numbers(16)), source);
      machine.barrier();
      return messages();
    };
    expect(roundTrip(() => {}, rows(1, 2))).toEqual(one('add LATEST'));
    expect(roundTrip(() => {}, rows(2, 3))).toEqual([]);
    expect(roundTrip(() => {}, rows(0, 1, { latest: true }))).toEqual([]);
    expect(roundTrip(() => machine.barrier(), rows(0, 1))).toEqual([]);
    expect(roundTrip(() => machine.execute('k::f'), rows(0, 1))).toEqual([]);
  });

  test('overwriting what is being read needs a BARRIER, as does data from the other hart', () => {
    const { machine, messages } = watch();
    machine.transfer(mem(numbers(16)), rows(0, 1));
    machine.transfer(rows(1, 2), mem(numbers(16)));
    expect(messages()).toEqual(one('may overwrite PCORE data'));
    machine.barrier();
    machine.transfer(scratch(0, { dimensions: [8] }), rows(0, 0));
    machine.hart = 1;
    machine.transfer(rows(0, 0), scratch(0, { dimensions: [8], latest: true }));
    expect(messages()).toEqual(one('written it; add a BARRIER'));
  });

  test.each<[Tensor, Tensor, string | undefined]>([
    [rows(0, -1), mem(numbers(8)), 'empty range'],
    [rows(0, 0), mem(numbers(12)), 'abandoned after 8 of its 12'],
    [rows(0, 0), mem(numbers(3), { repeat: true }), 'abandoned after 2 of its 3'],
    [rows(0, 0), mem(numbers(4), { repeat: true }), undefined],
    [pcore('k::s', { index: [range(0, 7), 0] }), mem(new Uint8Array(64)), 'a byte at a time'],
    [pcore('k::s', { concurrent: true, index: [range(0, 7), 0] }), mem(new Uint8Array(64)), undefined],
    [
      pcore('k::s', { concurrent: true, index: [range(0, 7), 0] }),
      mem(numbers(64)),
      'innermost loop of 8 INT16',
    ],
    [pcore('k::s', { concurrent: true, index: [range(0, 3), 0] }), mem(numbers(32)), undefined],
  ])('shapes that the hardware gets wrong: %#', (destination, source, message) => {
    const { machine, messages } = watch();
    machine.transfer(destination, source);
    expect(messages()).toEqual(message ? one(message) : []);
  });

  test('padding and dropped writes are reported on request', () => {
    for (const warnOfBounds of [false, true]) {
      const { machine, messages } = watch({ warnOfBounds });
      machine.transfer(mem(numbers(6), { index: [range(0, 7)] }), mem(numbers(5), { index: [range(0, 7)] }));
      expect(messages()).toEqual(
        warnOfBounds ? [...one('3 of 8 elements are padding'), ...one('2 of 8')] : [],
      );
    }
  });
});

function randomTensor(random: Random, type: DataType, memory: Int16Array, isSource: boolean): Tensor {
  const loops: Record<string, ReturnType<typeof range>> = {};
  const indexFor = (size: number): Index => {
    const first = random.chance(0.6) ? 0 : random.below(size + 1) - 1;
    const span = random.pick([
      range(),
      range(),
      range(first, first + random.below(size + 2), random.pick([1, 1, 1, 2, 3])),
    ]);
    if (random.chance(0.2)) return first;
    if (random.chance(0.7)) return span;
    const name = `I${Object.keys(loops).length}`;
    loops[name] = span;
    return name;
  };
  const common = () => ({
    type,
    loops: Object.fromEntries(Object.entries(loops).sort(() => random.below(3) - 1)),
    pad: random.below(2 ** 16),
    repeat: random.chance(0.2),
  });
  if (random.chance(0.5)) {
    const grid = random.pick([[8], [2], [4, 2], [2, 2]]);
    const pcores = grid.map((size) => (!isSource && random.chance(0.3) ? '*' : indexFor(size)));
    const isShared = random.chance(0.6);
    const threadGrid = random.pick([[16], [2, 4]]);
    const threads = isShared ? undefined : threadGrid.map((size) => indexFor(Math.min(size, 3)));
    const cast = random.pick([[4, 8], [isShared ? 128 : 32], [2, 2, 8]]);
    const index = random.chance(0.2) ? [] : cast.map(indexFor);
    const remap = random.below(3) - 1;
    const concurrent = random.chance(0.2);
    return pcore(isShared ? 'k::s' : 'k::v', {
      grid,
      pcores,
      threadGrid,
      threads,
      cast,
      index,
      remap,
      concurrent,
      ...common(),
    });
  }
  const sizes = random.pick([[70], [3, 60], [5, 8], [2, 3, 4]]);
  const all = sizes.map((size) => (random.chance(0.2) ? { unchecked: size } : size));
  const split = random.chance(0.3) ? random.below(all.length) : all.length;
  const overlay = split < all.length ? { size: random.below(120), dimensions: all.slice(split) } : undefined;
  const options = { dimensions: all.slice(0, split), overlay, index: sizes.map(indexFor), ...common() };
  const address = random.below(900);
  return random.chance(0.3)
    ? scratch(address + random.pick([0, 16000, 32000]), options)
    : mem(memory, { ...options, address });
}

test('random transfers do the same on both engines', () => {
  const total = 1000 * Number(process.env.DEPTH ?? 1);
  const chips = ENGINES.map((engine) => {
    const events: CommandEvent[] = [];
    const { machine } = loaded(PROGRAM, { engine, onCommand: (event) => events.push(event) });
    machine.loadRemap([remapTable((x) => x * 5), remapTable((x) => 9 - x / 7)]);
    return { machine, events };
  });
  let completed = 0;
  for (let seed = 0; seed < total; seed++) {
    const [expected, actual] = chips.map(({ machine, events }) => {
      const random = new Random(seed);
      const memory = new Int16Array(random.bytes(1400).buffer);
      const type = random.pick(['INT16', 'INT8', 'UINT8'] as const);
      const destination = randomTensor(random, type, memory, false);
      machine.hart = random.below(2);
      let fault = '';
      try {
        machine.transfer(
          destination,
          random.chance(0.1) ? random.below(2 ** 16) : randomTensor(random, type, memory, true),
        );
      } catch (error) {
        if (!(error instanceof Trap || error instanceof LanewiseError)) throw error;
        fault = error.message;
      }
      const seen = destination.space === 'PCORE' ? machine.inspect(destination.variable).values : memory;
      return JSON.stringify([fault, events.splice(0), Buffer.from(seen.buffer).toString('hex')]);
    });
    expect(actual === expected, `seed ${seed}`).toBe(true);
    completed += Number(expected.startsWith('[""'));
  }
  const [first, second] = chips.map(({ machine }) => {
    const bytes = new Int16Array(16384);
    machine.transfer(mem(bytes), scratch(0));
    return Buffer.from(bytes.buffer);
  });
  expect(second.equals(first)).toBe(true);
  expect(completed).toBeGreaterThan(total * 0.75);
});
