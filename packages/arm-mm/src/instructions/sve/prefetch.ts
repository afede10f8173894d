import { prefetchOperation } from '../base/prefetch.ts';
import { NO_EFFECT } from '../base/system.ts';
import type { ArmForm } from '../define.ts';
import { plusElements, plusVectors } from './addressing.ts';
import { DOUBLEWORD, ELEMENTS, type Element, nonStreaming, sve, WORD } from './define.ts';

function formsOf({ letter, size, bytes }: Element): ArmForm[] {
  const names = ['pld', 'pst'].flatMap((type) => [
    ...['l1', 'l2', 'l3'].flatMap((cache) => [`${type}${cache}keep`, `${type}${cache}strm`]),
    undefined,
    undefined,
  ]);
  const details = {
    summary: 'Prefetch memory; it never faults',
    operands: { prfop: prefetchOperation(names) },
    ...NO_EFFECT,
  };
  const start = `prf${letter} <prfop>, <Pg>`;
  const low = 'ggg nnnnn 0 operation[3:0]';
  const scale = Math.log2(bytes);
  const byIndex = plusElements(bytes);
  const gathering = (address: string, bits: string): ArmForm =>
    nonStreaming(`${start}, ${address}`, `${bits} ${low}`, details);
  return [
    sve(`${start}, ${plusVectors().syntax}`, `1000010111 +-imm[5:0] 0 ${size} ${low}`, details),
    sve(`${start}, ${byIndex.syntax}`, `1000010 ${size} 00 mmmmm 110 ${low}`, {
      ...details,
      reserved: byIndex.reserved,
    }),
    gathering(`[<Xn|SP>, <Zm>.d${scale ? `, lsl #${scale}` : ''}]`, `11000100 011 mmmmm 1 ${size}`),
    ...[WORD, DOUBLEWORD].flatMap(({ T }, isDouble) => [
      gathering(`[<Zn>.${T}{, #<imm>}]`, `1${isDouble}00010 ${size} 00 imm[${scale + 4}:${scale}] 111`),
      ...['uxtw', 'sxtw'].map((extend, xs) =>
        gathering(
          `[<Xn|SP>, <Zm>.${T}, ${extend}${scale ? ` #${scale}` : ''}]`,
          `1${isDouble}000100 0${xs}1 mmmmm 0 ${size}`,
        ),
      ),
    ]),
  ];
}

export function prefetchInstructions(): ArmForm[] {
  return ELEMENTS.flatMap(formsOf);
}
