import { createLibrary, LanewiseError } from '@lanewise/toolkit/isa';
import type { MachineFacts, MachineVariant } from '../targets/facts.ts';
import type { Operation, ValueType } from './operations.ts';

export type Evaluate = (operands: readonly number[]) => number[];

const BITS: Readonly<Record<ValueType, number>> = { u8: 8, i16: 16, i32: 32, f32: 32 };
const MOST_STEPS = 100;
const GUEST_BYTES = 2 ** 24;

/** Runs a variant's instructions on the reference engine. */
export function onMachine(
  { target, configs }: MachineFacts,
  operation: Operation,
  variant: MachineVariant,
): Evaluate {
  const { asm, set = {}, inputs, result, resultLanes, config = configs[0] } = variant;
  const library = createLibrary(target);
  const machine = library.createMachine({ ...config, engine: 'reference', memory: GUEST_BYTES });
  machine.load(library.assemble(asm, config), { bare: true });
  const { pc, registers } = machine;
  const names = Object.keys(operation.operands);
  return (operands) => {
    machine.pc = pc;
    for (const [name, value] of Object.entries(set)) registers.set(name, value);
    for (const [register, lanes] of Object.entries(inputs)) {
      const packed = lanes.split(' ').reduceRight((bits, name) => {
        const width = BITS[operation.operands[name].type];
        return (bits << BigInt(width)) | BigInt.asUintN(width, BigInt(operands[names.indexOf(name)]));
      }, 0n);
      registers.set(register, packed);
    }
    if (machine.run({ maxSteps: MOST_STEPS }).reason !== 'end')
      throw new LanewiseError(`'${asm}' did not end`);
    const bits = registers.get(result);
    return operation.result.map((type, part) => {
      const lane = bits >> BigInt(BITS[type] * (resultLanes?.[part] ?? part));
      return Number(
        type.startsWith('i') ? BigInt.asIntN(BITS[type], lane) : BigInt.asUintN(BITS[type], lane),
      );
    });
  };
}
