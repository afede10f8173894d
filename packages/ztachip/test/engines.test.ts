import { SourceError } from '@lanewise/toolkit';
import { probe } from '@lanewise/toolkit/internal';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../test/support/cases.ts';
import { INTEGER_CODE, LANE_COMPARISONS, RELATION_CODE, VECTOR_CODE } from '../src/engine/jit/operations.ts';
import { compilePcore, createMachine, mem, type PcoreProgram, pcore } from '../src/index.ts';
import { ENGINES } from './support.ts';

const PROGRAMS = 80 * DEPTH;

/** Every kind of instruction that the fast engine translates. */
const FORMS = [
  ...[...Object.keys(VECTOR_CODE), 'shiftLeft', 'shiftRight'].map((name) => `vector ${name}`),
  ...Object.keys(INTEGER_CODE).map((name) => `integer ${name}`),
  ...Object.keys(LANE_COMPARISONS).map((relation) => `compare ${relation}`),
  ...Object.keys(RELATION_CODE).map((relation) => `branch ${relation}`),
  ...['raw', 'clear', 'jump'],
];

/** `all` covers the whole of a pcore's memory, so that stray stores are compared too. */
const MEMBERS = `
  _share vint16 all::memory[248];
  vint16 k::a, k::b, k::row[3];
  int16 k::s;
  _share vint16 k::table[24];
  _share int16 k::words[40];
  vint32 k::A, k::B[3];
  int k::n;
  vint16 *k::p;`;

function randomProgram(random: Random): string {
  const one = (...choices: (string | (() => string))[]): string => {
    const choice = random.pick(choices);
    return typeof choice === 'string' ? choice : choice();
  };
  const small = () => String(random.below(12) - 2);
  const usesShared = random.chance(0.7);
  const index = () =>
    one(
      'i',
      'n',
      'tid',
      'g',
      small,
      () => `i + ${random.below(3)}`,
      () => `(${int(1)}) & 7`,
    );
  const own = () =>
    one(
      'a',
      'b',
      's',
      'v',
      'w',
      () => `row[${index()}]`,
      () => `a[${index()}]`,
    );
  const common = () =>
    one(
      () => `table[${index()}]`,
      () => `words[${index()}]`,
      () => `p[${index()}]`,
      () => `q[${index()}]`,
      'words[3]',
      'table[1]',
    );
  const place = () => (usesShared && random.chance(0.5) ? common() : own());
  const accumulator = () => one('A', 'C', () => `B[${index()}]`);
  const relation = () => one('<', '<=', '>', '>=', '==', '!=');
  const data = (depth: number): string =>
    depth === 0
      ? one(place, place, common, () => String(random.below(4096) - 2048))
      : one(
          () => data(0),
          () => `(${data(depth - 1)} ${one('+', '-', '*')} ${data(depth - 1)})`,
          () => `(${place()} ${one('<<', '>>')} ${one(small, 'i', place)})`,
          () => `-${place()}`,
        );
  const int = (depth: number): string =>
    depth === 0
      ? one('i', 'u', 'n', 'g', 'tid', 'pid', '_VMASK', small, '4000')
      : one(
          () => int(0),
          () => `(${int(depth - 1)} ${one('+', '-', '*', '<<', '>>', '&', '|', '^')} ${int(depth - 1)})`,
          () => `${one('LT', 'LE', 'GT', 'GE', 'EQ', 'NE')}(${place()}, ${data(1)})`,
          () => `ASN_RAW(${place()})`,
        );
  const condition = () =>
    one(
      () => `${int(1)} ${relation()} ${int(0)}`,
      () => `g ${relation()} 1 && u`,
      () => `${place()} ${relation()} ${data(0)}`,
    );
  const simple = () =>
    one(
      () => `${place()} ${one('=', '=', '+=', '-=', '*=')} ${data(2)};`,
      () => `${place()} = ${data(1)};`,
      () => `${accumulator()} ${one('=', '+=', '-=')} ${place()} * ${data(0)};`,
      () => `${accumulator()} ${one('=', '+=')} ${data(1)};`,
      () =>
        `${one(place, accumulator)} = ${accumulator()} ${one('>>', '<<')} ${one(small, 'g', '(n & 15)', place)};`,
      () => `${place()} = ${accumulator()} ${one('+', '-')} ${data(1)};`,
      () => `${one('i', 'u', 'n')} = ${int(2)};`,
      () => `_VMASK = ${one('-1', () => int(1))};`,
      () =>
        one(
          'p++;',
          'q += 3;',
          'p = row;',
          'q = &a[1];',
          () => `p = &table[${index()}];`,
          () => `q = &words[${index()}];`,
        ),
    );
  const several = (most: number, make: () => string) =>
    Array.from({ length: 1 + random.below(most) }, make).join('\n');
  const statement = () =>
    one(
      simple,
      simple,
      simple,
      simple,
      () => `if (${condition()}) { ${several(3, simple)} } else { ${simple()} }`,
      () => `for (turn = 0; turn < ${one('2', 'g', '(tid & 3)')}; turn++) { ${several(3, simple)} }`,
    );
  return `${MEMBERS}
    _kernel_ void k::f(_global int g) {
      int i, turn; unsigned int u; vint16 v; int16 w; vint32 C; int16 *q;
      ${several(10, statement)}
    }`;
}

/** Some random programs ask for too many registers, or break a rule about accumulators. */
function compileOrSkip(source: string): PcoreProgram | undefined {
  try {
    return compilePcore(source);
  } catch (error) {
    if (error instanceof SourceError && /out of|accumulator/.test(error.message)) return undefined;
    throw error;
  }
}

/** The kinds of instruction that the reference semantics run during `act`. */
function runByReference(act: () => void) {
  const kinds = new Set();
  probe.onInstruction = (kind) => void kinds.add(kind);
  try {
    act();
  } finally {
    probe.onInstruction = undefined;
  }
  return kinds;
}

/** The probe does not tell relations apart, so those count that no branch can skip. */
function relationsAlwaysRun(code) {
  const canBeSkipped = (at) => code.slice(0, at).some(({ label }) => label?.address > at);
  return code.flatMap(({ kind, relation }, at) =>
    relation && !canBeSkipped(at) ? `${kind} ${relation}` : [],
  );
}

test('every kind of instruction runs in random programs as it does by reference', () => {
  const machines = ENGINES.map((engine) => createMachine({ engine }));
  let compared = 0;
  const missing = new Set(FORMS);
  for (let seed = 0; seed < (missing.size > 0 ? 10 : 1) * PROGRAMS; seed++) {
    const random = new Random(seed);
    const source = randomProgram(random);
    const program = compileOrSkip(source);
    if (!program) continue;
    const contents = new Int16Array(3 * 248 * 8).map(() => (Number(random.integer(12) << 4n) << 16) >> 20);
    const launch = {
      pcores: 1 + random.below(3),
      threads: random.pick([1, 5, 15, 16, 16]),
      lockstep: random.chance(0.8),
    };
    const global = random.below(5);
    const [expected, actual] = machines.map((machine) => {
      machine.hart = seed % 2;
      machine.load(program);
      machine.transfer(pcore('all::memory', { grid: [3] }), mem(contents));
      machine.setGlobal('k::f.g', global);
      const byReference = runByReference(() => {
        machine.execute('k::f', launch);
        machine.execute('k::f', launch);
      });
      const values = [...program.variableNames, '_VMASK'].map(
        (name) => `${name} ${machine.inspect(name).values.join()}`,
      );
      return { byReference, values };
    });
    expect(
      expected.values.filter((line, i) => line !== actual.values[i]).map((line) => line.split(' ')[0]),
      `seed ${seed}\n${source}`,
    ).toEqual([]);
    compared++;
    if (actual.byReference.size > 0) continue;
    for (const form of [...expected.byReference, ...relationsAlwaysRun(program.operator('k::f').code)])
      missing.delete(form);
  }
  expect([...missing]).toEqual([]);
  expect(compared).toBeGreaterThan(PROGRAMS * 0.8);
});
