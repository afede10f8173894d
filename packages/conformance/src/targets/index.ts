import { didYouMean, LanewiseError, printable } from '@lanewise/toolkit/isa';
import type { TargetFacts } from './facts.ts';

const FACTS = new Map<string, () => Promise<{ facts: TargetFacts }>>([
  ['arm-mm', () => import('./arm-mm.ts')],
  ['rvv-ext', () => import('./rvv-ext.ts')],
  ['c66x', () => import('./c66x.ts')],
  ['lapu128', () => import('./lapu128.ts')],
  ['xuantie', () => import('./xuantie.ts')],
  ['ztachip', () => import('./ztachip.ts')],
]);

export const TARGETS = [...FACTS.keys()];

export async function factsOf(target: string): Promise<TargetFacts> {
  const load = FACTS.get(target) ?? refuse('target', target, TARGETS);
  return (await load()).facts;
}

export function refuse(what: string, name: string, known: readonly string[]): never {
  const hint = didYouMean(name, known) || `; the choices are ${known.join(', ')}`;
  throw new LanewiseError(printable(`there is no ${what} '${name}'${hint}`));
}
