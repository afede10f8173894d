import { q32_32 } from '@lanewise/numerics';
import { observer } from '@lanewise/numerics/internal';
import type { Alu } from '../datapath.ts';
import type { Value } from './reference.ts';

type Arithmetic = Alu<Value, Value[]>;

const decimal = (raw: bigint): string => q32_32.toShortestString(raw);

function describe(operand: Value | Value[]): string {
  if (Array.isArray(operand)) return `[${operand.map(describe).join(', ')}]`;
  const { re, im } = operand;
  return im === 0n ? decimal(re) : `${decimal(re)}${im > 0n ? '+' : ''}${decimal(im)}i`;
}

/** The same arithmetic, which also gives the numerics report the operands of whatever overflows. */
export function observedAlu(alu: Arithmetic): Arithmetic {
  const operations = Object.entries(alu).map(([name, operation]) => [
    name,
    (...operands: (Value | Value[])[]): Value => {
      const result = operation(...operands);
      if (observer.active?.needsOperands) observer.active.operandsAsText(operands.map(describe), decimal);
      return result;
    },
  ]);
  return Object.fromEntries(operations);
}
