import { expect, test } from 'vitest';
import { buildArchive, buildElf } from '../../toolkit/test/elf-builder.ts';
import { assemble, createMachine, link } from '../src/index.ts';

const C6000 = { machine: 140, wordBytes: 4 } as const;
const [ABS32, PCR_S21, ABS_L16, ABS_H16, SBR_U15_W] = [1, 4, 9, 10, 13];

const bytesOf = (source: string, origin?: number) => [...assemble(source, { origin }).code];

test('objects and archives link, with near data reached from B14', () => {
  const caller = buildElf({
    ...C6000,
    sections: [
      { name: '.far', flags: 'aw', zeros: 300_000 },
      { name: '.bss', flags: 'aw', zeros: 4, align: 4 },
      { name: '.rodata', flags: 'a', bytes: [40, 0, 0, 0], align: 4 },
      {
        name: '.text',
        flags: 'ax',
        align: 32,
        bytes: bytesOf(' MVKL .S1 0,A5\n MVKH .S1 0,A5\n LDW *+B14[100],A4\n B .S1 $-12\n NOP 5'),
        relocations: [
          [0, ABS_L16, 'pointer', 0],
          [4, ABS_H16, 'pointer', 0],
          [8, SBR_U15_W, 'forty', 0],
          [12, PCR_S21, 'finish', 0],
        ],
      },
      {
        name: '.fardata',
        flags: 'aw',
        align: 4,
        bytes: [0, 0, 0, 0, 2, 0, 0, 0],
        relocations: [[0, ABS32, 'pointer', 4]],
      },
    ],
    symbols: [
      { name: 'start', section: '.text', binding: 'global' },
      { name: 'forty', section: '.rodata', binding: 'global' },
      { name: 'pointer', section: '.fardata', binding: 'global' },
      { name: 'finish', binding: 'global' },
    ],
  });
  const callee = buildElf({
    ...C6000,
    sections: [
      {
        name: '.text:finish',
        flags: 'ax',
        align: 32,
        bytes: bytesOf(' LDW *A5,A5\n NOP 4\n LDW *A5,A5\n RETNOP B3,4\n ADD A4,A5,A4'),
      },
    ],
    symbols: [{ name: 'finish', section: '.text:finish', binding: 'global' }],
  });
  const machine = createMachine({ memory: 2 ** 24 });
  machine.load(
    link([
      { name: 'a.obj', bytes: caller },
      { name: 'b.lib', bytes: buildArchive([['b.obj/', callee]]) },
    ]),
  );
  expect(machine.call('start')).toBe(42n);
});

/** An executable in external memory, with the labels of TI's run-time library. */
function firmware() {
  const origin = 0x8000_0000;
  const { code, symbols } = assemble(
    `
        .sect   "ram"
_c_int00:
        MVKL    0x01840040,A3           ; L1DCFG
        MVKH    0x01840040,A3
        STW     A3,*A3
        MVK     5,A10
main:   CALLP   C$$IO$$,B3
        MVK     3,A4
exit:   ZERO    A4
C$$EXIT: BNOP   C$$EXIT,5
C$$IO$$: RETNOP B3,5
five:   RETNOP  B3,4
        MV      A10,A4
__CIOBUF_:
        .word   3
        .byte   0xf3, 1,0, 3,0, 0,0,0,0
        .string "hi",10`,
    { origin },
  );
  return buildElf({
    ...C6000,
    type: 2,
    entry: origin,
    segments: [{ address: origin, flags: 7, bytes: [...code] }],
    sections: [{ name: '.text', flags: 'ax', bytes: [] }],
    symbols: symbols.map(({ name, address }) => ({
      name,
      value: address,
      section: '.text',
      binding: 'global',
    })),
  });
}

test('an executable prints through C I/O, and exits with its status', () => {
  const machine = createMachine();
  machine.load(firmware());
  expect(machine.run()).toMatchObject({ reason: 'exit', status: 3 });
  expect(machine.stdout).toBe('hi\n');
});

test("a call into an executable waits for its start-up code to reach 'main'", () => {
  const machine = createMachine();
  machine.load(firmware());
  expect(machine.call('five')).toBe(5n);
});
