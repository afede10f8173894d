import {
  ACCUMULATORS_AT,
  type PcoreState,
  REGISTER_BYTES,
  REGISTERS_AT,
  recordAddress,
} from '../engine/state.ts';
import { LANES, PCORE_WORDS, privateCell, sharedCell, THREADS } from '../hardware.ts';
import { elementCount, type Member, shapeOf } from '../pcore/layout.ts';

/** A copy of a pcore variable. */
export interface VariableView {
  /** Pcores, then threads unless it is shared, then its own dimensions, then lanes if it has any. */
  readonly shape: readonly number[];
  readonly isShared: boolean;
  readonly values: Int16Array | Int32Array;
}

export function inspect(state: PcoreState, member: Member, hart: number, pcores: number): VariableView {
  const isShared = member.kind === 'variable' && member.space === 'shared';
  const own = member.kind === 'variable' ? shapeOf(member) : [];
  const shape = [pcores, ...(isShared ? [] : [THREADS]), ...own];
  const read = (pcore: number, thread: number, element: number): number => {
    const record = recordAddress(hart, pcore, thread);
    if (member.kind === 'register')
      return state.int32[(record + REGISTERS_AT) / REGISTER_BYTES + member.slot];
    if (member.space === 'accumulator') {
      return state.int32[(record + ACCUMULATORS_AT) / REGISTER_BYTES + member.address * LANES + element];
    }
    const word = member.address + element;
    return state.words[hart][pcore * PCORE_WORDS + (isShared ? sharedCell(word) : privateCell(word, thread))];
  };
  const isWide = member.kind === 'variable' && member.space === 'accumulator';
  const values = new (isWide ? Int32Array : Int16Array)(elementCount(shape));
  const [length, threads] = [elementCount(own), isShared ? 1 : THREADS];
  for (let i = 0; i < values.length; i++) {
    const owner = Math.floor(i / length);
    values[i] = read(Math.floor(owner / threads), owner % threads, i % length);
  }
  return { shape, isShared, values };
}
