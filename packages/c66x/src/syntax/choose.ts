// Finds the encodings that a written instruction can have, and gives a packet's instructions their units.

import { didYouMean, StatementError } from '@lanewise/toolkit/isa';
import { ALIASES, spellingsOf } from '../instructions/aliases.ts';
import type { Decoded } from '../instructions/form.ts';
import {
  fitForm,
  formsOf,
  instructionTable,
  type Location,
  type Misfit,
  syntaxOf,
} from '../instructions/index.ts';
import { crossedRegisters, unitNumber } from '../instructions/operands.ts';
import type { Side } from '../state.ts';
import { conflictWith } from './conflicts.ts';
import type { Written } from './parse.ts';
import { printUnit } from './print.ts';

const MOST_SYNTAXES_SHOWN = 6;

/** The best encoding on each unit that the text allows. Throws if there is none. */
export function candidatesFor(written: Written, location: Location): Decoded[] {
  const { mnemonic, unit, predicate, at } = written;
  if (formsOf(mnemonic).length === 0 && !Object.hasOwn(ALIASES, mnemonic)) {
    throw new StatementError(
      `unknown instruction '${mnemonic}'${didYouMean(mnemonic, instructionTable().mnemonics())}`,
      at,
    );
  }
  const sides: Side[] = unit?.side === undefined ? [0, 1] : [unit.side];
  const byUnit = new Map<number, Decoded>();
  let misfit: Misfit | undefined;
  for (const [name, ...operands] of spellingsOf(mnemonic, written.operands)) {
    for (const form of formsOf(name).filter((it) => !unit?.kind || it.unit === unit.kind)) {
      for (const side of sides) {
        const fitted = fitForm(form, side, operands, predicate, location);
        const outcome = fitted && 'form' in fitted ? (pathMisfit(written, fitted) ?? fitted) : fitted;
        if (!outcome) continue;
        if (!('form' in outcome)) {
          if (!misfit || isMoreTelling(outcome, misfit)) misfit = outcome;
          continue;
        }
        if ((unit?.kind && unit.side !== undefined) || !outcome.unit) return [outcome];
        if (!byUnit.has(unitNumber(outcome.unit))) byUnit.set(unitNumber(outcome.unit), outcome);
      }
    }
  }
  if (byUnit.size === 0) throw failure(written, misfit);
  return [...byUnit.values()].sort((x, y) => crossedRegisters(x).length - crossedRegisters(y).length);
}

/** Most forms fail on the side of some register, so any other complaint is likelier to be the real one. */
function isMoreTelling(misfit: Misfit, earlier: Misfit): boolean {
  const isAboutSide = ({ message }: Misfit): boolean => message.includes(' is on side ');
  return isAboutSide(earlier) && !isAboutSide(misfit);
}

/** An X or T may be left out, but not be wrong. */
function pathMisfit({ unit }: Written, instruction: Decoded): Misfit | undefined {
  const isWrong =
    (unit?.crosses && crossedRegisters(instruction).length === 0) ||
    (unit?.dataSide !== undefined && unit.dataSide !== instruction.unit?.dataSide);
  return isWrong ? { message: `with these registers, the unit is ${printUnit(instruction)}` } : undefined;
}

function failure(
  { mnemonic, unit, operands, operandsAt, at }: Written,
  misfit: Misfit | undefined,
): StatementError {
  if (misfit)
    return new StatementError(
      misfit.message,
      operandsAt[misfit.operand ? operands.indexOf(misfit.operand) : -1] ?? at,
    );
  const name = mnemonic.toUpperCase();
  const forms = [...new Set([...spellingsOf(mnemonic, operands)].flatMap(([it]) => formsOf(it)))];
  const units = [...new Set(forms.flatMap((form) => (form.unit ? `.${form.unit}` : [])))];
  if (unit?.kind && forms.length > 0 && !units.includes(`.${unit.kind}`)) {
    return new StatementError(`${name} runs on ${units.join(' or ') || 'no unit'}, not on .${unit.kind}`, at);
  }
  const own = formsOf(mnemonic).filter((form) => !unit?.kind || form.unit === unit.kind);
  const syntaxes = own.length > 0 ? own.map(syntaxOf) : [`${mnemonic} ${ALIASES[mnemonic]?.syntax ?? ''}`];
  const shown =
    syntaxes.slice(0, MOST_SYNTAXES_SHOWN).join('; ') +
    (syntaxes.length > MOST_SYNTAXES_SHOWN ? '; ...' : '');
  return new StatementError(`these operands fit no form of ${name}: ${shown}`, operandsAt[0] ?? at);
}

/** One candidate for each instruction, such that none conflict. Throws if that cannot be done. */
export function assignUnits(
  packet: readonly Written[],
  candidates: readonly (readonly Decoded[])[],
): Decoded[] {
  let furthest = { index: -1, message: '' };

  function extend(chosen: readonly Decoded[]): Decoded[] | undefined {
    const index = chosen.length;
    if (index === packet.length) return [...chosen];
    for (const candidate of candidates[index]) {
      const message = conflictWith(candidate, chosen);
      if (message && index > furthest.index) furthest = { index, message };
      const whole = message ? undefined : extend([...chosen, candidate]);
      if (whole) return whole;
    }
    return undefined;
  }

  const assigned = extend([]);
  if (!assigned) throw new StatementError(furthest.message, packet[furthest.index].at);
  return assigned;
}
