import { observer } from '@lanewise/numerics/internal';
import { probe } from '@lanewise/toolkit/internal';
import { tabulate } from '@lanewise/toolkit/isa';
import { type Computation, evaluate, isScalar, type LaneType } from '../instructions/computation.ts';
import { formsOf } from '../instructions/index.ts';
import { CONTROL, CSR_SAT, REGISTER_COUNT, resetControlRegisters } from '../state.ts';
import type { CType } from './types.ts';

/** An intrinsic as an operation on bits. */
export interface Definition {
  readonly result: CType;
  readonly parameters: readonly CType[];
  /** For the reference page: what it does besides running instructions. */
  readonly note?: string;
  /** The lane types of the parameters, then of the result. */
  lanes(): readonly LaneType[];
  /** Runs as on side A. `registers` holds the control registers, by number. */
  evaluate(args: readonly bigint[], registers: Int32Array): bigint;
}

type Arguments<Types> = { [Index in keyof Types]: Types[Index] extends CType<infer In> ? In : never };
type Intrinsic<Out, Types extends readonly CType[]> = (...args: Arguments<Types>) => Out;

export function createControlRegisters(): Int32Array {
  const registers = new Int32Array(REGISTER_COUNT);
  resetControlRegisters(registers);
  return registers;
}

/** What the typed functions read and change. */
export const SHARED_REGISTERS = createControlRegisters();

const definitions = new WeakMap<object, Definition>();

export function definitionOf(intrinsic: object): Definition {
  return definitions.get(intrinsic) as Definition;
}

export function noted<Callable extends object>(note: string, intrinsic: Callable): Callable {
  definitions.set(intrinsic, { ...definitionOf(intrinsic), note });
  return intrinsic;
}

/** An intrinsic with a rule of its own. */
export function computed<Out, Types extends readonly CType[]>(
  result: CType<never, Out>,
  parameters: readonly [...Types],
  rule: Definition['evaluate'],
  lanes: Definition['lanes'] = () => [...parameters, result].map((type) => type.lanes),
): Intrinsic<Out, Types> {
  const evaluate: Definition['evaluate'] = (args, registers) =>
    BigInt.asUintN(result.bits, rule(args, registers));
  const intrinsic = (...args: unknown[]): Out => {
    const bits = parameters.map((type, index) => type.toBits(args[index] as never));
    return result.fromBits(evaluate(bits, SHARED_REGISTERS));
  };
  definitions.set(intrinsic, { result, parameters, lanes, evaluate });
  return intrinsic as unknown as Intrinsic<Out, Types>;
}

const wordsIn = ({ bits }: CType): number => Math.ceil(bits / 32);

/** An intrinsic that is the form of an instruction whose operands have the sizes of its C types. */
export function instruction<Out, Types extends readonly CType[]>(
  mnemonic: string,
  result: CType<never, Out>,
  ...parameters: Types
): Intrinsic<Out, Types> {
  let known: Computation | undefined;
  const computation = (): Computation => {
    known ??= findComputation(mnemonic, [...parameters, result]);
    return known;
  };
  const rule: Definition['evaluate'] = (args, registers) => {
    const words = args.map((bits, index) => {
      return tabulate(wordsIn(parameters[index]), (word) =>
        Number(BigInt.asIntN(32, bits >> BigInt(32 * word))),
      );
    });
    const environment = { registers, side: 0, bits: computation().result.bits, saturated: false } as const;
    probe.onInstruction?.(mnemonic);
    const results = evaluate(computation(), words, environment);
    observer.active?.locate((lane) => [undefined, isScalar(computation().result) ? undefined : lane]);
    if (environment.saturated && computation().rule.setsSat) registers[CONTROL.csr] |= CSR_SAT;
    return results.reduceRight((bits, word) => (bits << 32n) | BigInt(word >>> 0), 0n);
  };
  const lanes = (): LaneType[] => [...computation().sources, computation().result].map(({ type }) => type);
  return computed<Out, Types>(result, [...parameters], rule, lanes);
}

function findComputation(mnemonic: string, types: readonly CType[]): Computation {
  const sizes = String(types.map(wordsIn));
  for (const { computation } of formsOf(mnemonic)) {
    if (
      computation &&
      String([...computation.sources, computation.result].map(({ words }) => words)) === sizes
    )
      return computation;
  }
  throw new Error(`no form of '${mnemonic}' has operands of ${sizes} words`);
}

/** One of TI's macros that swap the arguments. */
export function swapped<First, Second, Out>(
  original: (first: First, second: Second) => Out,
): (second: Second, first: First) => Out {
  const { result, parameters, lanes, evaluate } = definitionOf(original);
  const swap = <Item>([first, second, ...rest]: readonly Item[]): Item[] => [second, first, ...rest];
  const intrinsic = computed(
    result,
    swap(parameters),
    (args, registers) => evaluate(swap(args), registers),
    () => swap(lanes()),
  );
  return noted('The first two arguments are swapped', intrinsic) as unknown as (
    second: Second,
    first: First,
  ) => Out;
}

/** Puts its arguments side by side, with the first at the top. */
export function joining<Out, Types extends readonly CType[]>(
  result: CType<never, Out>,
  ...parameters: Types
): Intrinsic<Out, Types> {
  const intrinsic = computed<Out, Types>(result, [...parameters], (args) =>
    args.reduce((bits, arg, index) => (bits << BigInt(parameters[index].bits)) | arg),
  );
  return noted(
    parameters.length === 1 ? 'The same bits' : 'The arguments joined, with the first at the top',
    intrinsic,
  );
}

export function lowPart<Out, Type extends CType>(
  result: CType<never, Out>,
  whole: Type,
): Intrinsic<Out, [Type]> {
  return noted(
    'The low bits',
    computed(result, [whole], ([bits]) => bits),
  );
}

export function highPart<Out, Type extends CType>(
  result: CType<never, Out>,
  whole: Type,
): Intrinsic<Out, [Type]> {
  return noted(
    'The high half',
    computed(result, [whole], ([bits]) => bits >> BigInt(result.bits)),
  );
}
