import { type Fields, type OperandParser, tabulate } from '@lanewise/toolkit/isa';
import { type I32, i32 } from '@lanewise/toolkit/wasm';
import type { CskyCpu } from '../../cpu.ts';
import { GENERAL_REGISTERS, LR, SP } from '../../state.ts';
import type { Slot } from '../../syntax/operands.ts';
import { GENERAL_NAMES } from '../../syntax/registers.ts';
import type { CskyTranslator } from '../../translator.ts';
import { type CskyForm, define, listing, type Semantics, spelling, syntax } from '../define.ts';
import { RX } from './fields.ts';

type Access = 'read' | 'write';

/** `ra` or `ra-rb`, as the registers that it covers. */
function parseRange(parser: OperandParser): number[] | undefined {
  const at = parser.skipBlanks();
  const first = GENERAL_NAMES.parse(parser);
  const last = first !== undefined && parser.accept('-') ? GENERAL_NAMES.parse(parser) : first;
  if (first === undefined || last === undefined) return undefined;
  if (last < first) parser.reject('a range of registers must rise', at);
  return tabulate(Math.max(1, last - first + 1), (k) => first + k);
}

const printRange = (first: number, count: number): string =>
  `r${first}${count > 1 ? `-r${first + count - 1}` : ''}`;

const RANGE: Slot = {
  placeholder: 'ry-rz',
  placements: [
    { name: 'first', places: '25:21' },
    { name: 'more', places: '4:0' },
  ],
  parse(parser) {
    const at = parser.skipBlanks();
    const range = parseRange(parser);
    return !!range && parser.set('first', range[0], at) && parser.set('more', range.length - 1, at);
  },
  print: ({ first, more }) => `r${first}-r${first + more}`,
  reserved: ({ first, more }) => (first + more >= GENERAL_REGISTERS ? 'the range would pass r31' : undefined),
};

/** The runs of registers that `push` saves, in address order. Each field counts those taken from its start. */
const SAVED = [
  { name: 'low', places: '3:0', first: 4, most: 8 },
  { name: 'lr', places: '4', first: LR, most: 1 },
  { name: 'high', places: '7:5', first: 16, most: 7 },
  { name: 'base', places: '8', first: 28, most: 1 },
];

function savedBy(fields: Fields): number[] {
  return SAVED.flatMap(({ name, first }) => tabulate(fields[name] ?? 0, (k) => first + k));
}

function savedList(runs: typeof SAVED): Slot {
  return {
    placeholder: 'registers',
    placements: runs,
    parse(parser) {
      const at = parser.skipBlanks();
      const listed = new Set<number>();
      do {
        const range = parseRange(parser);
        if (!range) return false;
        for (const register of range) listed.add(register);
      } while (parser.accept(','));
      for (const { name, first, most } of runs) {
        let count = 0;
        while (count < most && listed.delete(first + count)) count++;
        parser.set(name, count, at);
      }
      const [stray] = listed;
      const rule = 'the list may have a run from r4, then r15, a run from r16, and r28';
      return stray === undefined || parser.reject(`r${stray} does not fit: ${rule}`, at);
    },
    print: (fields) =>
      runs.flatMap(({ name, first }) => (fields[name] ? printRange(first, fields[name]) : [])).join(', '),
    reserved(fields) {
      if (fields.low > SAVED[0].most) return 'the run from r4 must end by r11';
      return savedBy(fields).length === 0 ? 'the list is empty' : undefined;
    },
  };
}

function moveWords(cpu: CskyCpu, access: Access, address: number, registers: readonly number[]): void {
  const { view } = cpu.memory;
  const at = cpu.locate(address, 4 * registers.length, access);
  for (const [k, register] of registers.entries()) {
    if (access === 'read') cpu.r[register] = view.getInt32(at + 4 * k, true);
    else view.setInt32(at + 4 * k, cpu.r[register], true);
  }
}

/** Gives the value that lr will have. */
function translateWords(t: CskyTranslator, access: Access, address: I32, registers: readonly number[]): I32 {
  const place = t.bytesAt(address, 4 * registers.length, access);
  for (const [k, register] of registers.entries()) {
    if (access === 'read') t.setR(register, place.load(i32.load, 4 * k));
    else place.store(i32.store, t.r(register), 4 * k);
  }
  return registers.includes(LR) ? place.load(i32.load, 4 * registers.indexOf(LR)) : t.r(LR);
}

function multiple(access: Access): Semantics {
  const registers = ({ first, more }: Fields): number[] => tabulate(more + 1, (k) => first + k);
  return {
    summary: `${access === 'read' ? 'Load' : 'Store'} a range of registers`,
    run: (cpu, fields) => moveWords(cpu, access, cpu.r[fields.x], registers(fields)),
    translate: (t, fields) => void translateWords(t, access, t.r(fields.x), registers(fields)),
  };
}

const PUSH: Semantics = {
  summary: 'Save registers on the stack',
  run(cpu, fields) {
    const registers = savedBy(fields);
    moveWords(cpu, 'write', cpu.r[SP] - 4 * registers.length, registers);
    cpu.r[SP] -= 4 * registers.length;
  },
  translate(t, fields) {
    const registers = savedBy(fields);
    const bottom = t.let(i32.sub(t.r(SP), 4 * registers.length));
    translateWords(t, 'write', bottom, registers);
    t.setR(SP, bottom);
  },
};

const POP: Semantics = {
  summary: 'Restore registers from the stack, and return',
  run(cpu, fields) {
    const registers = savedBy(fields);
    moveWords(cpu, 'read', cpu.r[SP], registers);
    cpu.r[SP] += 4 * registers.length;
    cpu.branchTo(cpu.r[LR]);
  },
  translate(t, fields) {
    const registers = savedBy(fields);
    const returnAddress = translateWords(t, 'read', t.r(SP), registers);
    t.setR(SP, i32.add(t.r(SP), 4 * registers.length));
    t.return(t.codeAddress(returnAddress));
  },
};

const QUAD: Slot = {
  placeholder: 'r4-r7',
  placements: [],
  parse: (parser) => parseRange(parser)?.join() === '4,5,6,7' || parser.expected('r4-r7'),
  print: () => 'r4-r7',
};

export function multiples(): CskyForm[] {
  const [short, long] = [savedList(SAVED.slice(0, 2)), savedList(SAVED)];
  return [
    define(syntax`ldm ${RANGE}, (${RX})`, 0xd000_1c20, multiple('read')),
    define(syntax`stm ${RANGE}, (${RX})`, 0xd400_1c20, multiple('write')),
    spelling(syntax`ldq ${QUAD}, (${RX})`, 0xd080_1c23),
    spelling(syntax`stq ${QUAD}, (${RX})`, 0xd480_1c23),
    define(listing('push', short), 0x14c0, PUSH),
    define(listing('push', long), 0xebe0_0000, PUSH),
    define(listing('pop', short), 0x1480, POP),
    define(listing('pop', long), 0xebc0_0000, POP),
  ];
}
