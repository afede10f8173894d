import type { Form } from '../table/instruction.ts';
import type { InstructionTable } from '../table/instruction-table.ts';
import { type Field, type Fields, wordToBytes } from '../table/pattern.ts';
import type { Random } from './random.ts';

const MOST_ATTEMPTS = 1000;

export interface Sample {
  readonly bytes: Uint8Array;
  readonly fields: Fields;
}

/**
 * A valid random word of one form. Fields are often extreme, and registers often coincide.
 * If `wanted` is a function, it is asked again whenever the word turns out not to be valid.
 */
export function sampleForm(
  table: InstructionTable,
  form: Form,
  random: Random,
  wanted: Fields | (() => Fields) = {},
): Sample {
  const { pattern, details } = form;
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const fixed = typeof wanted === 'function' ? wanted() : wanted;
    const fields: Record<string, number> = {};
    for (const field of pattern.fields.values()) {
      fields[field.name] = fixed[field.name] ?? sampleField(field, Object.values(fields), random);
    }
    const word = pattern.insert(fields);
    const decoded = table.decode(word);
    const isThisForm = form.kind === 'alias' ? decoded : decoded?.instruction.pattern.text === pattern.text;
    // Reading the fields back drops any bits that the word does not hold.
    const held = pattern.extract(word);
    if (isThisForm && held && !details.reserved?.(held)) {
      return { bytes: wordToBytes(word, pattern.bits / 8), fields: held };
    }
  }
  throw new Error(`no valid word was found for '${form.syntax}'`);
}

/** Makes most of a form's register fields name one of `registers`, or the nearest that they can. */
export function sharedFields(
  form: Form,
  names: RegExp,
  registers: readonly number[],
  random: Random,
): Fields {
  const fields: Record<string, number> = {};
  for (const { name, min, max, step } of form.pattern.fields.values()) {
    if (!names.test(name) || random.chance(0.15)) continue;
    const register = min + (random.pick(registers) % (max - min + step));
    fields[name] = register - ((register - min) % step);
  }
  return fields;
}

function sampleField({ min, max, step }: Field, earlier: readonly number[], random: Random): number {
  const repeats = earlier.filter((value) => value >= min && value <= max && value % step === 0);
  if (repeats.length > 0 && random.chance(0.12)) return random.pick(repeats);
  if (random.chance(0.2)) return random.pick([min, max, 0]);
  return min + step * random.below((max - min) / step + 1);
}
