import { observer } from '@lanewise/numerics/internal';
import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { floatLanes, i32, i32x4, type V128 } from '@lanewise/toolkit/wasm';
import type { CskyCpu } from '../cpu.ts';
import { environmentOf, FCR_ROUNDING } from '../fcr.ts';
import { evaluate } from '../lanes/evaluate.ts';
import type { Lanes } from '../lanes/lanes.ts';
import { lower } from '../lanes/lower.ts';
import { ScalarBackend } from '../lanes/scalar-backend.ts';
import { SimdBackend } from '../lanes/simd-backend.ts';
import { VECTOR_REGISTERS } from '../state.ts';
import { general, type Immediate, immediate, type Slot, vector } from '../syntax/operands.ts';
import type { CskyTranslator } from '../translator.ts';
import { type CskyForm, define, listing, spelling } from './define.ts';
import { bitsOf, formulaOf, formulaWith, type Operation, type Parameter } from './operation.ts';

type Immediates = Readonly<Record<string, number>>;

/** The first operation with a word is its instruction. Later ones are other ways to write it. */
export function formsOf(operations: readonly Operation[]): CskyForm[] {
  const mnemonics = new Set<string>();
  const words = new Set<number>();
  return operations.flatMap((operation) => {
    if (mnemonics.has(operation.mnemonic)) return [];
    mnemonics.add(operation.mnemonic);
    const windows = operation.parameters.find((parameter) => parameter.windows)?.windows ?? [0];
    return windows.map((opcodeBits, window) => {
      const word = (operation.word | opcodeBits) >>> 0;
      const isNew = !words.has(word);
      words.add(word);
      return formOf(operation, word, window, isNew);
    });
  });
}

/** In the order of the assembly text. */
export function operandsOf({ result, parameters }: Operation): Parameter[] {
  return [result, ...parameters.filter(({ name }) => name !== 'z')];
}

export function registersFor({ type, holder }: Pick<Parameter, 'type' | 'holder'>): number {
  return Math.ceil(bitsOf(type) / (holder === 'vector' ? 128 : 32));
}

function formOf(operation: Operation, word: number, window: number, isInstruction: boolean): CskyForm {
  const { mnemonic, summary, feature, ignored } = operation;
  const slots = operandsOf(operation).map((parameter) => slotOf(parameter, window));
  const syntax = listing(mnemonic, ...slots);
  if (!isInstruction) return spelling(syntax, word);
  const immediates = slots.filter((slot): slot is Immediate => 'read' in slot);
  const read = (fields: Fields): Immediates =>
    Object.fromEntries(immediates.map((slot) => [slot.placeholder, slot.read(fields)]));
  return define(
    syntax,
    word,
    {
      summary,
      feature,
      run: (cpu, fields) => run(operation, cpu, fields, read(fields)),
      translate: (t, fields) => translate(operation, t, fields, formulaWith(operation, read(fields))),
    },
    ignored,
  );
}

/** Some 1,400 forms share a few dozen operands, and every start-up builds them. */
const knownSlots = new Map<string, Slot>();

function slotOf(parameter: Parameter, window: number): Slot {
  const { name, places, holder, range, windows, isLoose } = parameter;
  const count = isLoose ? 1 : registersFor(parameter);
  const key = `${holder} ${name} ${places} ${count} ${range?.min} ${range?.max} ${windows && window}`;
  const create = (): Slot => {
    if (range) return immediate(name, places, range, windows ? window : 0);
    return holder === 'general' ? general(name, places) : vectorRun(name, places, count);
  };
  const slot = knownSlots.get(key) ?? create();
  knownSlots.set(key, slot);
  return slot;
}

/** The first of `count` vector registers. */
export function vectorRun(name: string, places: string, count: number): Slot {
  return {
    ...vector(name, places),
    reserved: (fields) =>
      fields[name] + count > VECTOR_REGISTERS
        ? `${count} registers from vr${fields[name]} would pass vr15`
        : undefined,
  };
}

function run(operation: Operation, cpu: CskyCpu, fields: Fields, immediates: Immediates): void {
  const inputs: Record<string, bigint> = {};
  for (const parameter of operation.parameters) {
    const { name, holder } = parameter;
    inputs[name] =
      holder === 'immediate' ? BigInt(immediates[name]) : cpu[holder](fields[name], registersFor(parameter));
  }
  const { result } = operation;
  const bits = evaluate(formulaOf(operation), bitsOf(result.type), inputs, environmentOf(cpu.fcr));
  observer.active?.locate((lane) => placeOf(operation, fields.z, lane));
  if (result.holder === 'vector') cpu.setVector(fields.z, registersFor(result), bits);
  else cpu.setGeneral(fields.z, registersFor(result), bits);
}

/** The register that holds a lane of the result, and the lane's place in it. */
function placeOf(operation: Operation, z: number, lane?: number): [register: string, lane?: number] {
  const { result } = operation;
  const prefix = result.holder === 'vector' ? 'vr' : 'r';
  if (lane === undefined) return [`${prefix}${z}`];
  const perRegister = formulaOf(operation).count / registersFor(result);
  return [`${prefix}${z + Math.floor(lane / perRegister)}`, lane % perRegister];
}

function translate(operation: Operation, t: CskyTranslator, fields: Fields, formula: Lanes): void {
  // Four bytes in a general register are worth the trip to a host vector register. Two halfwords are not.
  const hasFewLanes = operandsOf(operation).every(({ type }) => type.count <= 2 && bitsOf(type) <= 64);
  (hasFewLanes ? translateScalar : translateSimd)(operation, t, fields, formula);
}

function parameterNamed({ parameters }: Operation, name: string): Parameter {
  return parameters.find((parameter) => parameter.name === name) as Parameter;
}

function translateScalar(operation: Operation, t: CskyTranslator, fields: Fields, formula: Lanes): void {
  const laneBits = bitsOf(operation.result.type) / formula.count;
  const backend = new ScalarBackend(t, (name) =>
    tabulate(registersFor(parameterNamed(operation, name)), (k) => t.r(fields[name] + k)),
  );
  const row = lower(formula, laneBits, backend);
  if (row) for (const [k, word] of backend.words(row, laneBits).entries()) t.setR(fields.z + k, word);
  else t.decline();
}

function translateSimd(operation: Operation, t: CskyTranslator, fields: Fields, formula: Lanes): void {
  const { result } = operation;
  const backend = new SimdBackend(t, {
    read(name): V128[] {
      const parameter = parameterNamed(operation, name);
      const [first, count] = [fields[name], registersFor(parameter)];
      if (parameter.holder === 'vector') return tabulate(count, (k) => t.vr(first + k));
      const low = i32x4.splat(t.r(first));
      return [t.let(count === 1 ? low : i32x4.replace(low, 1, t.r(first + 1)))];
    },
    floats() {
      t.bailIf(i32.and(t.fcr(), FCR_ROUNDING));
      return floatLanes(t, 32, { count: 4, inexactSet: true, flushing: true });
    },
  });
  const row = lower(formula, bitsOf(result.type) / formula.count, backend);
  if (!row) t.decline();
  for (let k = 0; row && k < registersFor(result); k++) {
    if (result.holder === 'vector') t.setVr(fields.z + k, row.parts[k]);
    else t.setR(fields.z + k, i32x4.extract(row.parts[0], k));
  }
}
