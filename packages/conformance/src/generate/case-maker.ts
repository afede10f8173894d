import {
  bytesToValue,
  configOf,
  createLibrary,
  didYouMean,
  type Form,
  type InstructionSet,
  LanewiseError,
  type Library,
  missingFeature,
  printable,
  wordToBytes,
} from '@lanewise/toolkit/isa';
import { Random, sampleForm } from '@lanewise/toolkit/testing';
import { type Config, DATA_ADDRESS, DATA_BYTES, type State } from '../cases.ts';
import { stateText } from '../dut/check.ts';
import type { MachineFacts } from '../targets/facts.ts';
import { Bench, type Effect, type Registers } from './bench.ts';

export interface GeneratedCase {
  readonly id: string;
  readonly asm: string;
  readonly code: Uint8Array;
  readonly before: State;
  readonly after: State;
}

const MOST_ATTEMPTS = 400;
/** Some instructions never change anything, so the search for a case in which they do is short. */
const MOST_IDLE_CASES = 20;
const LANE_BITS = [8, 16, 32, 64];
const DISTINCT_VALUES = 8;
/** Small values of a field, one of which sends a branch to the next instruction. */
const NEAR_OFFSETS = [1, 2, 4];

/** Makes execution cases for any instruction of a target's table, by running it on the reference engine. */
export class CaseMaker {
  private readonly facts: MachineFacts;
  private readonly config: Config;
  private readonly library: Library<Config>;
  private readonly instructionSet: InstructionSet;
  readonly bench: Bench;
  private readonly seed: string;

  constructor(facts: MachineFacts, config: Config, seed: string) {
    this.facts = facts;
    this.config = configOf(facts.target, config);
    this.seed = seed;
    this.library = createLibrary(facts.target);
    this.instructionSet = facts.target.configure(this.config).instructionSet;
    this.bench = new Bench(facts, this.config, new Random(seed));
  }

  formsOf(mnemonic: string, syntax = /(?:)/): Form[] {
    const { table, features } = this.instructionSet;
    const spellings = table.formsOf(mnemonic);
    const own = spellings.filter(({ kind }) => kind === 'instruction');
    const known = own.length > 0 ? own : spellings;
    const forms = known.filter((form) => !missingFeature(form, features) && syntax.test(form.syntax));
    if (forms.length > 0) return forms;
    const problem =
      known.length > 0
        ? `no form of '${mnemonic}' is switched on and matches --syntax`
        : `${this.facts.target.name} has no instruction '${mnemonic}' in this configuration`;
    throw new LanewiseError(
      printable(problem + (known.length > 0 ? '' : didYouMean(mnemonic, table.mnemonics()))),
    );
  }

  /** The forms take turns. A case depends only on the seed and its id. */
  *cases(forms: readonly Form[], count: number): Generator<GeneratedCase> {
    let usable = forms;
    for (let number = 0; number < count; ) {
      const form = usable[number % usable.length];
      const id = `${form.mnemonic}/${number}`;
      const found = this.search(form, new Random(`${this.seed} ${id}`));
      if (found) {
        yield { id, ...found };
        number++;
        continue;
      }
      usable = usable.filter((other) => other !== form);
      if (usable.length > 0) continue;
      throw new LanewiseError(
        `no state was found in which '${form.syntax}' runs to its end, in ${MOST_ATTEMPTS} tries`,
      );
    }
  }

  private search(form: Form, random: Random): Omit<GeneratedCase, 'id'> | undefined {
    let idle = 0;
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      const code = this.sampleCode(form, random, attempt);
      const asm = this.textOf(code);
      if (asm === undefined) continue;
      const controls = Object.entries(this.facts.controls?.(random, this.config) ?? {});
      const modes = new Map(controls.map(([name, value]) => [name, BigInt(value)]));
      const all = this.randomRegisters(code, modes, random, attempt > 0);
      const effect = this.bench.run(code, all);
      if (!effect) continue;
      const changesNothing = effect.after.registers.size + effect.after.memory.size === 0;
      if (changesNothing && idle++ < MOST_IDLE_CASES) continue;
      const words = asm.toLowerCase().split(/\W+/);
      const isKept = (name: string): boolean =>
        modes.has(name) || effect.after.registers.has(name) || words.includes(name);
      const registers = this.bench.settle(code, this.withoutIdle(code, all, effect, isKept));
      return { asm, code, before: { registers, memory: effect.touched }, after: effect.after };
    }
    return undefined;
  }

  private sampleCode(form: Form, random: Random, attempt: number): Uint8Array {
    const { bytes, fields } = sampleForm(this.instructionSet.table, form, random, this.facts.fields);
    if (attempt < MOST_ATTEMPTS / 10) return bytes;
    // A form that keeps failing needs a near target, a small offset or a low index.
    const small = Object.keys(fields).filter(
      (name) => random.chance(0.5) && !(name in (this.facts.fields ?? {})),
    );
    const steps = small.map((name) => [name, random.pick([0, ...NEAR_OFFSETS])]);
    const word = form.pattern.insert({ ...fields, ...Object.fromEntries(steps) });
    const isSame = this.instructionSet.table.decode(word)?.instruction === form;
    return isSame ? wordToBytes(word, bytes.length) : bytes;
  }

  private textOf(code: Uint8Array): string | undefined {
    const lines = this.library.disassemble(code, { ...this.config, address: this.bench.origin });
    return lines.every(({ instruction }) => instruction)
      ? lines.map(({ text }) => text).join('\n')
      : undefined;
  }

  private randomRegisters(code: Uint8Array, modes: Registers, random: Random, mayPoint: boolean): Registers {
    const { data, addresses } = this.facts;
    const { registers } = this.bench.machine;
    // The modes decide which registers there are, and how long.
    this.bench.settle(code, modes);
    const points = mayPoint && random.chance(0.7);
    const address = (): number => {
      const inData = DATA_ADDRESS + DATA_BYTES / 2 + 16 * random.below(256);
      return random.pick([inData, inData, inData, random.below(16), this.bench.origin + code.length]);
    };
    const styles = [0, 1]
      .map(() => random.pick(LANE_BITS))
      .map((bits) => ({ bits, lane: random.laneStyle(bits) }));
    // Making values is the slow part, and a few are enough. They also make equal operands common.
    const pool = new Map<string, bigint>();
    const value = (bytes: number): bigint => {
      const key = `${bytes} ${random.below(DISTINCT_VALUES)}`;
      const { bits, lane } = random.pick(styles);
      if (points && random.chance(0.3)) return 0n;
      if (!pool.has(key))
        pool.set(
          key,
          bits > 8 * bytes ? random.bits(8 * bytes) : bytesToValue(random.lanes(bytes, bits, lane)),
        );
      return pool.get(key) as bigint;
    };
    const all = new Map(modes);
    for (const name of registers.names.filter((it) => data.test(it))) {
      all.set(
        name,
        points && addresses?.test(name) ? BigInt(address()) : value(registers.bytes(name).length),
      );
    }
    const structures = Object.entries(this.facts.structures?.(random, this.config) ?? {});
    return new Map([...all, ...structures]);
  }

  /** Drops the registers that make no difference, by halves. */
  private withoutIdle(
    code: Uint8Array,
    all: Registers,
    effect: Effect,
    isKept: (name: string) => boolean,
  ): Registers {
    const describe = (it?: Effect): string =>
      JSON.stringify(it && [stateText(it.after), [...it.touched.keys()]]);
    const wanted = describe(effect);
    let needed = all;
    const drop = (names: string[]): void => {
      const fewer = new Map([...needed].filter(([name]) => !names.includes(name)));
      if (describe(this.bench.run(code, fewer)) === wanted) needed = fewer;
      else if (names.length > 1) for (const half of [names.splice(names.length >> 1), names]) drop(half);
    };
    drop([...all.keys()].filter((name) => !isKept(name)));
    return needed;
  }
}
