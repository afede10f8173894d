// Works out how far each thread can run ahead of the others without anyone being able to tell.

import { LANES } from '../../hardware.ts';
import {
  type Instruction,
  type InstructionOf,
  isLocal,
  type MemoryOperand,
  type Operand,
  type Register,
} from '../../pcore/instructions.ts';
import { elementCount, shapeOf } from '../../pcore/layout.ts';

/** Instructions that one thread runs to the end before the next thread starts on them. */
export interface Segment {
  readonly start: number;
  readonly end: number;
  /** True for a lone instruction that may read what its own copy in another thread stores. */
  readonly delaysStore: boolean;
}

/** Straight-line code, and the jump or branch that may end it. */
export interface Block {
  readonly start: number;
  readonly end: number;
  readonly segments: readonly Segment[];
  readonly exit?: InstructionOf<'jump' | 'branch'>;
}

function memoryOperands(operands: readonly (Operand | undefined)[]): MemoryOperand[] {
  return operands.filter((operand) => operand?.kind === 'memory');
}

function isPrivate({ base }: MemoryOperand): boolean {
  return base.kind === 'variable' && base.space === 'private';
}

/** The words of an operand, if they are known and lie inside its variable. */
function fixedWords({
  base,
  index,
  offset,
  isVector,
}: MemoryOperand): [first: number, end: number] | undefined {
  if (base.kind === 'register' || index) return undefined;
  const width = isVector ? LANES : 1;
  const first = offset * width;
  const isInside = first >= base.address && first + width <= base.address + elementCount(shapeOf(base));
  return isInside ? [first, first + width] : undefined;
}

/** Whether two different threads could reach the same word through these operands. */
function mayMeet(a: MemoryOperand, b: MemoryOperand): boolean {
  if (isPrivate(a) && isPrivate(b)) return false;
  const [first, second] = [fixedWords(a), fixedWords(b)];
  if (!first || !second) return true;
  return !isPrivate(a) && !isPrivate(b) && first[0] < second[1] && second[0] < first[1];
}

function storeMeets({ target }: Instruction, others: readonly (Operand | undefined)[]): boolean {
  return target?.kind === 'memory' && memoryOperands(others).some((other) => mayMeet(target, other));
}

function conflicts(a: Instruction, b: Instruction): boolean {
  return storeMeets(a, [b.target, ...b.operands]) || storeMeets(b, a.operands);
}

/** Whether no thread can ever see what another does. */
export function threadsAreIndependent(code: readonly Instruction[]): boolean {
  const accesses = code.flatMap(({ target, operands }) => [target, ...operands]);
  return !code.some((instruction) => storeMeets(instruction, accesses));
}

export function splitIntoBlocks(code: readonly Instruction[]): Block[] {
  const edges = code.flatMap((instruction, i) =>
    'label' in instruction ? [instruction.label.address, i + 1] : [],
  );
  const starts = [...new Set([0, ...edges])].filter((start) => start < code.length).sort((a, b) => a - b);
  return starts.map((start, i) => {
    const end = starts[i + 1] ?? code.length;
    const last = code[end - 1];
    const exit = 'label' in last ? last : undefined;
    return { start, end, exit, segments: splitIntoSegments(code, start, exit ? end - 1 : end) };
  });
}

function splitIntoSegments(code: readonly Instruction[], first: number, last: number): Segment[] {
  const delaysStore = (at: number): boolean => storeMeets(code[at], code[at].operands);
  const segments: Segment[] = [];
  for (let start = first, end = first + 1; start < last; start = end++) {
    const mayJoin = (next: number): boolean =>
      !delaysStore(next) && !code.slice(start, next).some((earlier) => conflicts(earlier, code[next]));
    while (!delaysStore(start) && end < last && mayJoin(end)) end++;
    segments.push({ start, end, delaysStore: delaysStore(start) });
  }
  return segments;
}

/** Local ints that are the same in every thread and pcore while these all take the same branches. */
export function uniformRegisters(code: readonly Instruction[]): Set<Register> {
  const targets = code.map(({ target }) => target);
  const uniform = new Set(targets.filter(isLocal).filter((target) => target.kind === 'register'));
  for (let size = -1; size !== uniform.size; ) {
    size = uniform.size;
    for (const instruction of code) {
      const { target } = instruction;
      if (target?.kind === 'register' && !readsOnlyUniform(instruction, uniform)) uniform.delete(target);
    }
  }
  return uniform;
}

export function readsOnlyUniform({ kind, operands }: Instruction, uniform: ReadonlySet<Register>): boolean {
  const isUniform = (operand: Operand): boolean =>
    operand.kind === 'register'
      ? uniform.has(operand)
      : operand.kind === 'constant' || operand.kind === 'global';
  return (kind === 'integer' || kind === 'branch') && operands.every(isUniform);
}
