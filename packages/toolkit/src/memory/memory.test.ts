import { expect, test } from 'vitest';
import { Random } from '../testing/random.ts';
import { Memory } from './memory.ts';

const SIZE = 0x30000;

test('random maps, protections and accesses agree with a model that checks each byte', () => {
  const random = new Random('memory');
  const memory = new Memory(SIZE);
  const contents = new Uint8Array(SIZE);
  const rights = new Array(SIZE).fill('');
  const somewhere = () =>
    Math.min(SIZE - 1, Math.max(0, 0x1000 * random.below(SIZE / 0x1000) + random.pick([0, 0, -3, 5, 0x800])));

  for (let round = 0; round < 150; round++) {
    const [start, end] = [somewhere(), somewhere()].sort((a, b) => a - b);
    const write = random.chance(0.7);
    const permissions = { read: true, write, execute: false };
    const action = random.pick(['map', 'map', 'protect', 'unmap']);
    memory[action](start, end - start, permissions);
    if (action !== 'protect') contents.fill(0, start, end);
    for (let at = start; at < end; at++) {
      if (action === 'unmap') rights[at] = '';
      else if (action === 'map' || rights[at]) rights[at] = write ? 'read write' : 'read';
    }
    if (round % 10 === 9) memory.restore(memory.snapshot());

    for (let trial = 0; trial < 60; trial++) {
      const [address, size, access] = [
        somewhere(),
        random.pick([1, 8, 5000]),
        random.pick(['read', 'write']),
      ];
      const allowed =
        address + size <= SIZE && rights.slice(address, address + size).every((it) => it.includes(access));
      if (!allowed) {
        expect(() => memory.bytes(address, size, access)).toThrow('memory fault');
      } else if (access === 'write') {
        memory.bytes(address, size, access).fill(round + 1);
        contents.fill(round + 1, address, address + size);
      } else {
        expect(
          Buffer.compare(memory.bytes(address, size, access), contents.subarray(address, address + size)),
        ).toBe(0);
      }
    }
  }
  memory.clear();
  memory.map(0, SIZE);
  expect(memory.read(0, SIZE).some(Boolean)).toBe(false);
});

test('a write that straddles into fetched code is reported, however warm the page before it is', () => {
  const memory = new Memory(SIZE);
  const changes = [];
  memory.map(0, SIZE, { read: true, write: true, execute: true });
  memory.warm(0, SIZE);
  memory.fetch(0x2000, 4);
  memory.onCodeChange = (start, end) => changes.push([start, end]);
  for (const address of [0x1ff0, 0x1ffc, 0x1ffc]) memory.locate(address, 8, 'write');
  expect(changes).toEqual([
    [0x1ffc, 0x2004],
    [0x1ffc, 0x2004],
  ]);
});

test('free space keeps an unmapped page on each side, and runs out', () => {
  const memory = new Memory(SIZE);
  const first = memory.findFree(0x8000);
  memory.map(first, 0x8000);
  expect([first, memory.findFree(1), memory.findFree(0x20000)]).toEqual([0x27000, 0x25000, undefined]);
});
