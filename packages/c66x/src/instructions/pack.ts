import { saturateSigned, saturateUnsigned } from '@lanewise/numerics';
import { i8x16, i16x8, i32x4, shuffleLanes, type V128 } from '@lanewise/toolkit/wasm';
import type { Environment, Rule } from './computation.ts';
import { define } from './define.ts';
import type { Form } from './form.ts';
import { arrangement, narrowEach, narrowWords, simd } from './rules.ts';

function widening(lanes: string, extend: (a: V128) => V128, skipped = 0): Rule {
  return {
    lanes,
    compute: ([a]) => a.slice(skipped),
    translate: simd((a) => extend(i32x4.shrU(a, 8 * skipped))),
  };
}

function toBytes(halves: readonly number[], environment: Environment): number[] {
  return narrowEach(halves, environment, (half) => saturateUnsigned(half, 8));
}

export function packForms(): Form[] {
  return [
    ...define('Pack the low halfwords', arrangement(2, 'b0 a0 b2 a2'), [
      'pack2 r,xr,r L:00 Sx:f',
      'dpackl2 p,xp,p Lu:00 Sxu:f',
    ]),
    ...define('Pack the high halfwords', arrangement(2, 'b1 a1 b3 a3'), [
      'packh2 r,xr,r L:1e S:09',
      'dpackh2 p,xp,p Lu:1e Su:09',
    ]),
    ...define(
      "Pack the first source's high halfword with the second's low one",
      arrangement(2, 'b0 a1 b2 a3'),
      ['packhl2  r,xr,r L:1c S:08', 'dpackhl2 p,xp,p Lu:1c Su:08'],
    ),
    ...define(
      "Pack the first source's low halfword with the second's high one",
      arrangement(2, 'b1 a0 b3 a2'),
      ['packlh2  r,xr,r L:1b S:10', 'dpacklh2 p,xp,p Lu:1b Su:10'],
    ),
    ...define('PACK2 and PACKH2 side by side', arrangement(2, 'b0 a0 b1 a1'), ['dpack2 r,xr,p Lu:34']),
    ...define('PACKLH2 both ways', arrangement(2, 'b1 a0 a1 b0'), ['dpackx2 r,xr,p Lu:33']),
    ...define('Pack the even bytes', arrangement(1, 'b0 b2 a0 a2 b4 b6 a4 a6'), [
      'packl4 r,xr,r L:68',
      'dpackl4 p,xp,p Lu:68',
    ]),
    ...define('Pack the odd bytes', arrangement(1, 'b1 b3 a1 a3 b5 b7 a5 a7'), [
      'packh4 r,xr,r L:69',
      'dpackh4 p,xp,p Lu:69',
    ]),
    ...define('PACKL4 and PACKH4 side by side', arrangement(1, 'b0 b2 a0 a2 b1 b3 a1 a3'), [
      'dpacklh4 r,xr,p Lu:6a',
    ]),
    ...define('Swap the bytes of each halfword', arrangement(1, 'a1 a0 a3 a2'), ['swap4 xr,r L1:01']),
    ...define(
      "Shift the second source left a byte, taking in the first's top byte",
      arrangement(1, 'a3 b0 b1 b2'),
      ['shlmb r,xr,r L:61 Sx:9'],
    ),
    ...define(
      "Shift the second source right a byte, taking in the first's low byte",
      arrangement(1, 'b1 b2 b3 a0'),
      ['shrmb r,xr,r L:62 Sx:a'],
    ),
    ...define('Move two registers to a pair', arrangement(4, 'b0 a0'), ['dmv r,xr,p L:6c Sx:b']),
    ...define('Move two registers to a pair, with a delay', { ...arrangement(4, 'b0 a0'), delay: 3 }, [
      'dmvd r,xr,p Lu:6c Sxu:3',
    ]),
    ...define(
      'Move, with a delay',
      { lanes: 'i32 i32', delay: 3, compute: ([a]) => a, translate: ([a]) => a.word },
      ['mvd xr,r M1:1a'],
    ),
    ...define('Move a constant', { lanes: 'i32 i32', compute: ([a]) => a, translate: ([a]) => a.word }, [
      'mvk c,r L1:05',
      'mvk ^c,r D:00',
    ]),

    ...define('Widen the low unsigned bytes', widening('u8 u16', i16x8.extendLowU), [
      'unpklu4 xr,r L1:02 S1:02',
      'unpkbu4 xr,p L1:08 S1:08',
    ]),
    ...define('Widen the high unsigned bytes', widening('u8 u16', i16x8.extendLowU, 2), [
      'unpkhu4 xr,r L1:03 S1:03',
    ]),
    ...define('Widen halfwords', widening('i16 i32', i32x4.extendLowS), ['unpkh2 xr,p L1:07 S1:07']),
    ...define('Widen unsigned halfwords', widening('u16 u32', i32x4.extendLowU), [
      'unpkhu2 xr,p L1:06 S1:06',
    ]),

    ...define(
      'Saturate two words to halfwords',
      {
        lanes: 'i32 i32 i16',
        compute: ([[a], [b]], environment) =>
          narrowEach([b, a], environment, (word) => saturateSigned(word, 16)),
        translate: ([a, b], translating) => narrowWords(translating, i32x4.replace(b.lanes, 1, a.word)),
      },
      ['spack2 r,xr,r Sx:2'],
    ),
    ...define(
      'Double two words with saturation, and pack their high halves',
      {
        lanes: 'i32 i32 i16',
        setsSat: true,
        compute: ([[a], [b]], status) =>
          narrowEach([b, a], status, (word) => saturateSigned(2 * word, 32, status) >> 16),
        translate: ([a, b], translating) =>
          narrowWords(translating, i32x4.shrS(i32x4.replace(b.lanes, 1, a.word), 15)),
      },
      ['rpack2 r,xr,r Sxu:b'],
    ),
    ...define(
      'Saturate halfwords to unsigned bytes, with the first source above the second',
      {
        lanes: 'i16 i16 u8',
        compute: ([a, b], environment) => toBytes([...b, ...a], environment),
        translate: simd((a, b) => i8x16.narrowU(shuffleLanes(4, a, b, [4, 0, 0, 0]), a)),
      },
      ['spacku4 r,xr,r Sx:4'],
    ),
    ...define(
      'Saturate halfwords to unsigned bytes, with the first source below the second',
      {
        lanes: 'i16 i16 u8',
        compute: ([a, b], environment) => toBytes([...a, ...b], environment),
        translate: simd((a, b) => i8x16.narrowU(shuffleLanes(8, a, b, [0, 2]), a)),
      },
      ['dspacku4 p,xp,p Sxu:4'],
    ),
  ];
}
