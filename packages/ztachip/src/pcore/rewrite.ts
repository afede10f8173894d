// The two optimisations of ztachip's compiler that change results, since they skip a saturation.

import type { Findings } from '../findings.ts';
import {
  addressRegisters,
  type DataOperand,
  type Instruction,
  type InstructionOf,
  isVector,
  isWide,
  type Listing,
  MASK,
  type Operand,
  type Place,
} from './instructions.ts';
import { diagnose, errorAt } from './tokens.ts';

type VectorInstruction = InstructionOf<'vector'>;

/** Drops the labels that nothing jumps to, so that those which remain mark jump targets. */
export function withoutIdleLabels(listing: Listing): Listing {
  const used = new Set(listing.map((entry) => 'label' in entry && entry.label));
  return listing.filter((entry) => entry.kind !== 'label' || used.has(entry));
}

/** The variable, pointer or local that an operand is part of. */
function owner(operand: Operand): object {
  return 'base' in operand ? operand.base : operand;
}

function isThroughPointer(operand: Operand): boolean {
  return operand.kind === 'memory' && operand.base.kind === 'register';
}

function hasFixedAddress(operand: Operand): boolean {
  return 'base' in operand ? addressRegisters(operand).length === 0 : operand.kind === 'value';
}

function isSamePlace(a: Operand, b: Operand): boolean {
  if (!('base' in a && 'base' in b)) return a === b;
  const isAlike = a.base === b.base && a.offset === b.offset && isVector(a) === isVector(b);
  return isAlike && hasFixedAddress(a) && hasFixedAddress(b);
}

function mayChange({ target }: Instruction, operand: Operand): boolean {
  if (!target) return false;
  if (target.kind === 'register') return operand === target || addressRegisters(operand).includes(target);
  const mayAlias = target.kind === operand.kind && (isThroughPointer(target) || isThroughPointer(operand));
  return mayAlias || owner(target) === owner(operand);
}

/** The instructions after `start` and in its block, up to the first that may change one of `operands`. */
function* following(
  listing: Listing,
  start: number,
  operands: readonly Operand[],
): Generator<[Instruction, number]> {
  for (let i = start + 1; i < listing.length; i++) {
    const entry = listing[i];
    if (entry.kind === 'label' || 'label' in entry) return;
    yield [entry, i];
    if (operands.some((operand) => mayChange(entry, operand))) return;
  }
}

function countMentions(listing: Listing): Map<object, number> {
  const mentions = new Map<object, number>();
  for (const entry of listing) {
    if (entry.kind === 'label') continue;
    for (const operand of [entry.target, ...entry.operands]) {
      if (operand) mentions.set(owner(operand), (mentions.get(owner(operand)) ?? 0) + 1);
    }
  }
  return mentions;
}

/** Fuses a product that is used once, to be added to an accumulator or subtracted from one. */
export function fuseProducts(listing: Listing, findings: Findings): Listing {
  const mentions = countMentions(listing);
  const isUsedOnce = (place: Place): boolean =>
    hasFixedAddress(place) && !isWide(place) && mentions.get(owner(place)) === 2;
  const result: Listing = [...listing];
  const absorbed = new Set<Listing[number]>();
  for (const [start, product] of listing.entries()) {
    if (product.kind !== 'vector' || product.operation !== 'multiply' || !isUsedOnce(product.target))
      continue;
    const chain = [product];
    for (const [user, index] of following(result, start, product.operands)) {
      const term = chain[chain.length - 1].target;
      if (user.kind !== 'vector' || !user.operands.some((operand) => isSamePlace(operand, term))) continue;
      if (isNegation(user) && isUsedOnce(user.target)) {
        chain.push(user);
        continue;
      }
      const accumulator = user.operands.find(isWide);
      if (!accumulator || (user.operation !== 'add' && user.operation !== 'subtract')) break;
      if (listing[start - 1]?.kind === 'label') {
        const message =
          'this product saturates to 12 bits before it is accumulated, since a jump lands on it';
        findings.warnings.push(diagnose(product.at, message));
        break;
      }
      result[index] = fuse(product, user, accumulator, chain.length % 2 === 0);
      for (const part of chain) absorbed.add(part);
      break;
    }
  }
  return result.filter((entry) => !absorbed.has(entry));
}

function isNegation({ operation, operands: [first] }: VectorInstruction): boolean {
  return operation === 'subtract' && first.kind === 'constant' && first.value === 0;
}

function fuse(
  product: VectorInstruction,
  sum: VectorInstruction,
  accumulator: DataOperand,
  isNegated: boolean,
): VectorInstruction {
  const subtracts = sum.operation === 'subtract';
  if (subtracts && sum.operands[0] !== accumulator) {
    throw errorAt(sum.at, 'an accumulator cannot be subtracted from a product');
  }
  const operation = subtracts === isNegated ? 'multiplyAdd' : 'multiplySubtract';
  return { ...sum, operation, operands: [...product.operands, accumulator] };
}

/** Makes later instructions of a block read what a variable was made from, in place of the variable. */
export function forwardCopies(listing: Listing): Listing {
  const result = [...listing];
  for (let start = 0; start < result.length; start++) {
    const producer = result[start];
    if (producer.kind !== 'vector') continue;
    const { target, operands } = producer;
    const isTemporary = target.kind === 'value' && !target.name;
    if (isTemporary || isWide(target) || !hasFixedAddress(target)) continue;
    if (operands.some((operand) => mayChange(producer, operand))) continue;
    for (const [user, index] of following(result, start, [target, MASK, ...operands])) {
      result[index] =
        producer.operation === 'copy' ? readSource(producer, user) : repeatOperation(producer, user);
    }
  }
  return result;
}

/** After `s = a`, `z = s + b` becomes `z = a + b`. */
function readSource({ target, operands: [source] }: VectorInstruction, user: Instruction): Instruction {
  if (!hasFixedAddress(source) || (user.kind !== 'vector' && user.kind !== 'compare')) return user;
  const operands = user.operands.map((operand) => (isSamePlace(operand, target) ? source : operand));
  const takesAccumulator = user.kind === 'vector' && ['copy', 'add', 'subtract'].includes(user.operation);
  if (isWide(source) && (!takesAccumulator || operands.filter(isWide).length > 1)) return user;
  return { ...user, operands };
}

/** After `w = a * b`, `A = w` becomes `A = a * b`. */
function repeatOperation({ target, operation, operands }: VectorInstruction, user: Instruction): Instruction {
  if (user.kind !== 'vector' || user.operation !== 'copy' || !isSamePlace(user.operands[0], target))
    return user;
  return hasFixedAddress(user.target) || isWide(user.target) ? { ...user, operation, operands } : user;
}
