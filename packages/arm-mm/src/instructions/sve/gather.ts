// Loads and stores whose elements each have their own address.

import type { Fields } from '@lanewise/toolkit/isa';
import type { ArmCpu } from '../../cpu.ts';
import { ZR } from '../../state.ts';
import type { ArmForm } from '../define.ts';
import { type Elements, loadElements, stopAtFault, storeElements } from './addressing.ts';
import { DATA_TYPES, type DataType, suffixOf } from './contiguous.ts';
import { DOUBLEWORD, nonStreaming, WORD } from './define.ts';
import { list } from './operands.ts';
import { readPredicate } from './predicate-state.ts';
import { readZ, writeZ } from './vectors.ts';

/** `load` is bits 22:15 of a load, and `store` bits 22:13 of a store. */
interface Mode {
  readonly syntax: string;
  readonly load: string;
  readonly store: string;
  addresses(cpu: ArmCpu, fields: Fields): bigint[];
}

function modesOf({ element, stored }: DataType): Mode[] {
  const { T } = element;
  const scale = Math.log2(stored.bytes);
  const isWord = Number(element === WORD);
  const offsets =
    (shift: number, extend: (offset: bigint) => bigint): Mode['addresses'] =>
    (cpu, { n, m }) =>
      readZ(cpu, m, element).map((offset) => cpu.xOrSp(n) + (extend(offset) << BigInt(shift)));

  const scalarBases = (scale > 0 ? [0, 1] : [0]).flatMap((scaled): Mode[] => {
    const extended = [BigInt.asUintN, BigInt.asIntN].map((extend, xs) => ({
      syntax: `[<Xn|SP>, <Zm>.${T}, ${'us'[xs]}xtw${scaled ? ` #${scale}` : ''}]`,
      load: `${xs}${scaled} mmmmm 0`,
      store: `${isWord}${scaled} mmmmm 1${xs}0`,
      addresses: offsets(scaled * scale, (offset) => extend(32, offset)),
    }));
    if (isWord) return extended;
    const whole = {
      syntax: `[<Xn|SP>, <Zm>.d${scaled ? `, lsl #${scale}` : ''}]`,
      load: `1${scaled} mmmmm 1`,
      store: `0${scaled} mmmmm 101`,
      addresses: offsets(scaled * scale, (offset) => offset),
    };
    return [...extended, whole];
  });
  const imm = `imm[${scale + 4}:${scale}]`;
  const vectorBase: Mode = {
    syntax: `[<Zn>.${T}{, #<imm>}]`,
    load: `01 ${imm} 1`,
    store: `1${isWord} ${imm} 101`,
    addresses: (cpu, fields) => readZ(cpu, fields.n, element).map((base) => base + BigInt(fields.imm)),
  };
  return [...scalarBases, vectorBase];
}

function formsOf(type: DataType, mode: Mode): ArmForm[] {
  const { element, stored, signed } = type;
  const operands = { list: list('t', 1, element) };
  const elementsOf = (cpu: ArmCpu, fields: Fields): Elements => {
    const addresses = mode.addresses(cpu, fields);
    return {
      active: readPredicate(cpu, fields.g, element),
      bytes: stored.bytes,
      address: (e) => addresses[e],
    };
  };
  const loads = [0, 1].map((ff) =>
    nonStreaming(
      `ld${ff ? 'ff' : ''}1${suffixOf(type)} <list>, <Pg>/z, ${mode.syntax}`,
      `1${Number(element === DOUBLEWORD)}00010 ${stored.size} ${mode.load} ${Number(!signed)}${ff} ggg nnnnn ttttt`,
      {
        summary: `Gather the active elements${ff ? ', until one after the first would fault' : ''}`,
        operands,
        run(cpu, fields) {
          const wanted = elementsOf(cpu, fields);
          writeZ(
            cpu,
            fields.t,
            element,
            loadElements(cpu, ff ? stopAtFault(cpu, wanted, element, true) : wanted, signed),
          );
        },
      },
    ),
  );
  if (signed) return loads;
  const store = nonStreaming(
    `st1${stored.letter} <list>, <Pg>, ${mode.syntax}`,
    `1110010 ${stored.size} ${mode.store} ggg nnnnn ttttt`,
    {
      summary: 'Scatter the active elements',
      operands,
      run: (cpu, fields) => storeElements(cpu, elementsOf(cpu, fields), readZ(cpu, fields.t, element)),
    },
  );
  return [...loads, store];
}

/** SVE2's forms add a scalar offset to a vector of bases. That they are non-temporal is only a hint. */
function nonTemporalForms(type: DataType): ArmForm[] {
  const { element, stored, signed } = type;
  const isWord = Number(element === WORD);
  const U = Number(!signed);
  const address = `[<Zn>.${element.T}{, <Xm>}]`;
  const shared = { feature: 'sve2', operands: { list: list('t', 1, element) }, defaults: { m: ZR } } as const;
  const elementsOf = (cpu: ArmCpu, { g, n, m }: Fields): Elements => {
    const bases = readZ(cpu, n, element);
    return {
      active: readPredicate(cpu, g, element),
      bytes: stored.bytes,
      address: (e) => bases[e] + cpu.x(m),
    };
  };
  const load = nonStreaming(
    `ldnt1${suffixOf(type)} <list>, <Pg>/z, ${address}`,
    `1${1 - isWord}00010 ${stored.size} 00 mmmmm 1${isWord ? `0${U}` : `${U}0`} ggg nnnnn ttttt`,
    {
      ...shared,
      summary: 'Gather the active elements, non-temporally',
      run: (cpu, fields) =>
        writeZ(cpu, fields.t, element, loadElements(cpu, elementsOf(cpu, fields), signed)),
    },
  );
  if (signed) return [load];
  const store = nonStreaming(
    `stnt1${stored.letter} <list>, <Pg>, ${address}`,
    `1110010 ${stored.size} ${isWord}0 mmmmm 001 ggg nnnnn ttttt`,
    {
      ...shared,
      summary: 'Scatter the active elements, non-temporally',
      run: (cpu, fields) => storeElements(cpu, elementsOf(cpu, fields), readZ(cpu, fields.t, element)),
    },
  );
  return [load, store];
}

export function gatherInstructions(): ArmForm[] {
  return DATA_TYPES.filter(({ element }) => element.bits >= 32).flatMap((type) => [
    ...modesOf(type).flatMap((mode) => formsOf(type, mode)),
    ...nonTemporalForms(type),
  ]);
}
