// Turns a rule and its rows of the opcode map into forms.

import { observer } from '@lanewise/numerics/internal';
import { tabulate } from '@lanewise/toolkit/isa';
import { type I32, type I64, i32, i32x4, i64, i64x2, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { C66Cpu } from '../cpu.ts';
import type { Action, Write } from '../pipeline/task.ts';
import { LATCHES, LATCHES_PER_UNIT, registerName, SATURATION } from '../state.ts';
import type { Translator } from '../translator.ts';
import {
  type Computation,
  evaluate,
  isScalar,
  type LaneType,
  LONG_BITS,
  type Rule,
  type Shape,
  type Source,
  shapeOf,
} from './computation.ts';
import {
  type Behaviour,
  binary,
  CONDITIONAL,
  type Decoded,
  type Form,
  type Slot,
  UNCONDITIONAL,
} from './form.ts';
import { type Operand, type Registers, type Unit, type UnitKind, unitNumber } from './operands.ts';
import { registerSlot, SPLIT_PAIR, signedSlot, unsignedSlot } from './slots.ts';

export interface Timing {
  /** The delay slots. By default none. */
  readonly delay?: number;
  /** Set when the low word of the result arrives a cycle before the high one. */
  readonly lowWordFirst?: boolean;
  /** How many cycles after the low words the high words of the sources are read. */
  readonly highWordsAfter?: number;
  readonly busy?: number;
}

/** The units and bits 22 to 2 of each opcode format. `#` stands for the opfield. */
const FORMATS: Readonly<Record<string, [UnitKind, string]>> = {
  L: ['L', 'src2 src1 x #7 110'],
  L1: ['L', 'src2 #5 x 0011010110'],
  S: ['S', 'src2 src1 x #6 1000'],
  Sx: ['S', 'src2 src1 x 11 #4 1100'],
  Sf: ['S', 'src2 src1 x #7 110'],
  S1: ['S', 'src2 #5 x 1111001000'],
  Sfield: ['S', 'src2 src1 cstb #2 0010'],
  D: ['D', 'src2 src1 #6 10000'],
  Dx: ['D', 'src2 src1 x 10 #4 1100'],
  M: ['M', 'src2 src1 x #5 00000'],
  Mx: ['M', 'src2 src1 x 0 #5 1100'],
  M1: ['M', 'src2 #5 x 0000111100'],
};

const WORDS: Readonly<Record<string, number>> = { r: 1, l: 2, p: 2, d: 2, q: 4, c: 1, u: 1 };

/**
 * Defines instructions that compute a result from their sources. Each row is a mnemonic, its operands
 * in the order of the text, and its encodings.
 *
 * An operand is a register (`r`), a 40-bit value (`l`), a pair (`p`), a pair that takes both source fields
 * (`d`), a quad (`q`), or a signed (`c`) or unsigned (`u`) 5-bit constant. `x` marks the one that may cross.
 * They fill src1, src2 and dst; a lone source is src2; and `<` or `^` puts src2 or src1 first.
 *
 * An encoding is a format and its opfield in hex. A format that ends in `u` takes no predicate.
 *
 * @example define('Add', { lanes: 'i32 i32 i32', compute }, ['add r,xr,r L:03 S:07', 'dadd p,xp,p Lu:03'])
 */
export function define(summary: string, rule: Rule & Timing, rows: readonly string[]): Form[] {
  return rows.flatMap((row) => {
    const [mnemonic, operandList, ...encodings] = row.split(/ +/);
    const letters = operandList.replace(/^[<^]/, '').split(',');
    const fields = fieldsFor(operandList, letters.length);
    const slots = letters.map((letter, index) => slotFor(letter, fields[index]));
    const computation = computationOf(rule, letters);
    const used = [
      ...fields,
      ...(operandList.includes('x') ? ['x'] : []),
      ...(operandList.includes('d') ? ['src1'] : []),
    ];
    const bind = (instruction: Decoded): Behaviour => behaviourOf(computation, rule, instruction);
    return encodings.map((encoding) => ({
      mnemonic,
      summary,
      slots,
      computation,
      bind,
      ...layOut(encoding, used),
    }));
  });
}

function fieldsFor(operandList: string, count: number): string[] {
  if (count === 4) return ['src2', 'src1', 'cstb', 'dst'];
  if (count === 2) return [operandList[0] === '^' ? 'src1' : 'src2', 'dst'];
  return operandList[0] === '<' ? ['src2', 'src1', 'dst'] : ['src1', 'src2', 'dst'];
}

function slotFor(letter: string, field: string): Slot {
  if (letter === 'c') return signedSlot(field, 5);
  if (letter === 'u') return unsignedSlot(field, 5);
  return letter === 'xd' ? SPLIT_PAIR : registerSlot(field, WORDS[letter.slice(-1)], letter[0] === 'x');
}

function computationOf(rule: Rule, letters: readonly string[]): Computation {
  const types = rule.lanes.split(' ') as LaneType[];
  const shapes = letters.map((letter, index) =>
    shapeOf(types[index], WORDS[letter.slice(-1)], letter.endsWith('l')),
  );
  return { rule, sources: shapes.slice(0, -1), result: shapes[shapes.length - 1] };
}

/** A field that the form does not use is zero. */
function layOut(encoding: string, used: readonly string[]): Pick<Form, 'unit' | 'bits'> {
  const [name, opfield] = encoding.split(':');
  const [unit, layout] = FORMATS[name.replace(/u$/, '')];
  const pieces = layout.split(' ').map((piece) => {
    if (piece[0] === '#') return binary(Number.parseInt(opfield, 16), Number(piece[1]));
    if (piece === 'x') return used.includes('x') ? 'x' : '0';
    if (/^[01]+$/.test(piece)) return piece;
    return used.includes(piece) ? `${piece}[4:0]` : '00000';
  });
  return {
    unit,
    bits: `${name.endsWith('u') ? UNCONDITIONAL : CONDITIONAL} dst[4:0] ${pieces.join(' ')} s p`,
  };
}

/** A source, as a constant or as the register of each word. */
type Input = number | readonly number[];

function inputOf(operand: Operand): Input {
  if (operand.kind === 'constant') return operand.value;
  const { first, words } = operand as Registers;
  return tabulate(words, (word) => first + word);
}

function behaviourOf(
  computation: Computation,
  timing: Timing,
  { operands, unit, predicate }: Decoded,
): Behaviour {
  const { delay = 0, lowWordFirst, highWordsAfter: after, busy } = timing;
  const inputs = operands.slice(0, -1).map(inputOf);
  const { first, words } = operands[operands.length - 1] as Registers;
  const remaining = delay - (after ?? 0);
  const results: Write[] = lowWordFirst
    ? [
        { register: first, words: 1, delay: remaining - 1 },
        { register: first + 1, words: 1, delay: remaining },
      ]
    : [{ register: first, words, delay: remaining }];
  if (!after) return { action: computing(computation, inputs, results, unit as Unit), busy };

  const latch = LATCHES + LATCHES_PER_UNIT * unitNumber(unit as Unit);
  const sources = inputs as (readonly number[])[];
  const early = [...sources.map(([low]) => low), ...(predicate ? [predicate.register] : [])];
  const latched = sources.map(([, ...high], index) => [latch + index, ...high]);
  const task = {
    action: computing(computation, latched, results, unit as Unit),
    predicate: predicate && { ...predicate, register: latch + sources.length },
  };
  return { action: latching(early, latch), late: { after, task }, busy };
}

function latching(sources: readonly number[], latch: number): Action {
  return {
    writes: sources.map((_, index) => ({ register: latch + index, words: 1, delay: 0 })),
    run(cpu) {
      for (const [index, source] of sources.entries()) cpu.write(latch + index, cpu.registers[source], 0);
    },
    translate(t) {
      for (const [index, source] of sources.entries()) t.write(latch + index, t.word(source), 0);
    },
  };
}

function computing(
  computation: Computation,
  inputs: readonly Input[],
  results: readonly Write[],
  unit: Unit,
): Action {
  const { rule, sources, result } = computation;
  const { side } = unit;
  // SAT is set one cycle after the result is written.
  const flag = { register: SATURATION + unitNumber(unit), words: 1, delay: results[0].delay + 1 };

  function run(cpu: C66Cpu): void {
    const { registers } = cpu;
    const environment = { registers, side, bits: result.bits, saturated: false };
    const values = inputs.map((input) =>
      typeof input === 'number' ? [input] : input.map((it) => registers[it]),
    );
    const words = evaluate(computation, values, environment);
    observer.active?.locate((lane) => placeOf(results[0].register, result, lane));
    let next = 0;
    for (const write of results) {
      for (let word = 0; word < write.words; word++)
        cpu.write(write.register + word, words[next++], write.delay);
    }
    if (rule.setsSat && environment.saturated) cpu.write(flag.register, 1, flag.delay);
  }

  function translate(t: Translator): void {
    const value = (rule as Required<Rule>).translate(
      inputs.map((input, index) => sourceOf(t, input, sources[index])),
      {
        t,
        side,
        isLong: [...sources, result].some(({ bits }) => bits === LONG_BITS),
        resultWords: result.words,
        noteSaturation(saturated) {
          if (rule.setsSat) t.noteSaturation(unitNumber(unit), saturated, flag.delay);
        },
      },
    );
    const [low, high] = results;
    if (!high) {
      t.write(low.register, fitted(value, result), low.delay);
      return;
    }
    const pair = t.let(fitted(value, result) as I64);
    t.write(low.register, i32.wrap(pair), low.delay);
    t.write(high.register, i32.wrap(i64.shrU(pair, 32)), high.delay);
  }

  return { writes: rule.setsSat ? [...results, flag] : results, run, translate: rule.translate && translate };
}

/** The register that holds a lane of a result, and the lane's place in it. */
function placeOf(first: number, result: Shape, lane = 0): [register: string, lane?: number] {
  const name = (register: number): string => registerName(register).toLowerCase();
  if (isScalar(result)) return [name(first)];
  const perWord = 32 / result.bits;
  return [name(first + Math.floor(lane / perWord)), lane % perWord];
}

function sourceOf(t: Translator, input: Input, { bits, signed }: Shape): Source {
  if (typeof input === 'number') {
    return { word: i32.const(input), long: i64.const(input), lanes: i32x4.splat(input) };
  }
  const [low, high] = input;
  const word = t.word(low);
  if (input.length === 1) {
    return { word, long: (signed ? i64.extendS : i64.extendU)(word), lanes: v128.load32Zero(0, 4 * low) };
  }
  if (high !== low + 1) {
    const long = i64.or(i64.extendU(word), i64.shl(i64.extendU(t.word(high)), 32));
    return { word, long, lanes: i64x2.replace(v128.const(0n), 0, long) };
  }
  const spare = bits === LONG_BITS ? 64 - LONG_BITS : 0;
  const long = spare ? (signed ? i64.shrS : i64.shrU)(i64.shl(t.pair(low), spare), spare) : t.pair(low);
  // A quad is often filled by two loads, and the host forwards each of those only to a load of its own size.
  const half = v128.load64Zero(0, 4 * low);
  return { word, long, lanes: input.length === 2 ? half : i64x2.replace(half, 1, t.pair(low + 2)) };
}

function fitted(value: I32 | I64 | V128, { words, bits }: Shape): I32 | I64 | V128 {
  if (value.type === 'v128' && words < 4) return (words === 1 ? i32x4 : i64x2).extract(value, 0);
  if (value.type !== 'i64') return value;
  if (words === 1) return i32.wrap(value);
  return bits === LONG_BITS ? i64.and(value, 2 ** LONG_BITS - 1) : value;
}
