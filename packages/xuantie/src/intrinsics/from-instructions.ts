// Each intrinsic is an instruction's own rule, called with values in place of registers.

import { i32, packLanesBig, u32 } from '@lanewise/numerics';
import { hex, LanewiseError, tabulate } from '@lanewise/toolkit/isa';
import { environmentOf } from '../fcr.ts';
import { bitsOf, formulaOf, type Operation, type Parameter } from '../instructions/operation.ts';
import { operandsOf, registersFor } from '../instructions/operation-forms.ts';
import { INT, vectorType } from '../instructions/types.ts';
import { offsetRange, perform, type Transfer } from '../instructions/vdsp/transfers.ts';
import { evaluate } from '../lanes/evaluate.ts';
import { type CatalogueEntry, type IntrinsicParameter, namedArguments } from './definition.ts';

type Held = Pick<Parameter, 'type' | 'holder'>;

/** Far enough apart for pairs, and odd, since a pair need not start at an even register. */
const REGISTER_FOR: Readonly<Record<string, number>> = { z: 1, x: 3, y: 5, k: 7, r: 9 };

function registerNames(letter: string, held: Held): string[] {
  return tabulate(
    registersFor(held),
    (k) => `${held.holder === 'vector' ? 'vr' : 'r'}${REGISTER_FOR[letter] + k}`,
  );
}

function registerValues(letter: string, held: Held, value: bigint): [string, bigint][] {
  const bits = held.holder === 'vector' ? 128 : 32;
  return registerNames(letter, held).map((name, k) => [
    name,
    BigInt.asUintN(bits, value >> BigInt(k * bits)),
  ]);
}

export function fromOperation(name: string, operation: Operation): CatalogueEntry {
  const { mnemonic, summary, feature, result } = operation;
  const parameters = operation.parameters
    .filter(({ isImplicit }) => !isImplicit)
    .map(({ name, type, range, rangeInC = range }) => ({ name, type, range: rangeInC }));
  const inputsOf = (args: readonly bigint[]): Record<string, bigint> => ({
    z: 0n,
    ...namedArguments(name, parameters, args),
  });
  return {
    name,
    summary,
    feature,
    operation,
    parameters,
    result: result.type,
    evaluate: (args, { fcr = 0 } = {}) =>
      evaluate(formulaOf(operation), bitsOf(result.type), inputsOf(args), environmentOf(fcr)),
    instructionFor(args) {
      const inputs = inputsOf(args);
      const operands = operandsOf(operation).map((it) =>
        it.range ? BigInt.asUintN(8, inputs[it.name]) : registerNames(it.name, it)[0],
      );
      const held = operation.parameters.filter(({ range }) => !range);
      return {
        assembly: `${mnemonic} ${operands.join(', ')}`,
        registers: Object.fromEntries(held.flatMap((it) => registerValues(it.name, it, inputs[it.name]))),
        results: registerNames('z', result),
      };
    },
  };
}

export function fromTransfer(name: string, transfer: Transfer): CatalogueEntry {
  const { mnemonic, access, addressing, laneBytes, registers, hasList } = transfer;
  const type = vectorType({ bits: 8 * laneBytes, signed: true }, 128 * registers);
  const hasRegister = addressing === 'stride' || addressing === 'counted';
  const parameters: IntrinsicParameter[] = [
    { name: 'x', type, isPointer: true },
    ...(addressing === 'offset' ? [{ name: 'n', type: INT, range: offsetRange(transfer) }] : []),
    ...(hasRegister ? [{ name: 'r', type: INT }] : []),
    ...(access === 'write' ? [{ name: 'z', type }] : []),
  ];
  const data: Held = { type, holder: 'vector' };
  const word: Held = { type: INT, holder: 'general' };
  return {
    name,
    summary: transfer.summary,
    feature: 'vdsp2',
    transfer,
    parameters,
    result: access === 'read' ? type : undefined,
    evaluate(args, { memory } = {}) {
      const { x, n, r = 0n, z = 0n } = namedArguments(name, parameters, args);
      if (!memory) throw new LanewiseError(`${name} needs memory`);
      return perform(transfer, memory, Number(x), Number(BigInt.asIntN(32, n ?? r)), z);
    },
    instructionFor(args) {
      const { x, n, r = 0n, z = 0n } = namedArguments(name, parameters, args);
      const list = registerNames('z', data);
      const address = `(r${REGISTER_FOR.x}${n === undefined ? '' : `, ${n}`})${hasRegister ? `, r${REGISTER_FOR.r}` : ''}`;
      return {
        assembly: `${mnemonic} ${hasList ? `${list[0]}-${list.at(-1)}` : list[0]}, ${address}`,
        registers: Object.fromEntries([
          ...registerValues('x', word, x),
          ...registerValues('r', word, r),
          ...registerValues('z', data, z),
        ]),
        results: access === 'read' ? list : [],
      };
    },
  };
}

/** The intrinsics of `vlrw.32.4`, whose arguments are the literal. */
export function literalLoads(): CatalogueEntry[] {
  return [i32, u32].map((type) => {
    const name = `vlrw_${type.signed ? 's' : 'u'}32_4`;
    const parameters = [...'abcd'].map((letter) => ({ name: letter, type: INT }));
    const literal = (args: readonly bigint[]): bigint =>
      packLanesBig(Object.values(namedArguments(name, parameters, args)), type);
    return {
      name,
      summary: 'A vector of four constants',
      feature: 'vdsp2',
      parameters,
      result: vectorType(type),
      evaluate: literal,
      instructionFor: (args) => ({
        assembly: `vlrw.32.4 vr0, ${hex(literal(args))}`,
        registers: {},
        results: ['vr0'],
      }),
    };
  });
}
