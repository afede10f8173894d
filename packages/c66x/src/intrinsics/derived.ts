// The intrinsics that only regroup bits, and those that are made from others.

import { observer } from '@lanewise/numerics/internal';
import { LanewiseError } from '@lanewise/toolkit';
import {
  computed,
  type Definition,
  definitionOf,
  highPart,
  joining,
  lowPart,
  noted,
  swapped,
} from './define.ts';
import {
  _cmpgt2,
  _cmpgtu4,
  _cmpysp,
  _daddsp,
  _dotpnrsu2,
  _dotprsu2,
  _dotpsu4,
  _dsubsp,
  _mpyhill,
  _mpyhir,
  _mpylill,
  _mpylir,
  _mpysu4ll,
  _packlh2,
  _saddus2,
} from './instructions.ts';
import { container, double, float, float2, int40, longLong, unsigned, x128 } from './types.ts';

export const _itof = joining(float, unsigned);
export const _ftoi = joining(unsigned, float);
export const _itoll = joining(longLong, unsigned, unsigned);
export const _itod = joining(double, unsigned, unsigned);
export const _ftod = joining(container, float, float);
export const _ftof2 = joining(float2, float, float);
export const _dtoll = joining(longLong, double);
export const _f2toll = joining(longLong, float2);
export const _lltod = joining(double, longLong);
export const _lltof2 = joining(float2, longLong);
export const _ltod = joining(container, int40);
export const _ltof2 = joining(float2, int40);
export const _ito128 = joining(x128, unsigned, unsigned, unsigned, unsigned);
export const _fto128 = joining(x128, float, float, float, float);
export const _llto128 = joining(x128, longLong, longLong);
export const _dto128 = joining(x128, double, double);
export const _f2to128 = joining(x128, float2, float2);

export const _lo = lowPart(unsigned, double);
export const _hi = highPart(unsigned, double);
export const _loll = lowPart(unsigned, longLong);
export const _hill = highPart(unsigned, longLong);
export const _lof = lowPart(float, double);
export const _hif = highPart(float, double);
export const _lof2 = lowPart(float, float2);
export const _hif2 = highPart(float, float2);
export const _dtol = lowPart(int40, double);
export const _f2tol = lowPart(int40, float2);
export const _lo128 = lowPart(longLong, x128);
export const _hi128 = highPart(longLong, x128);
export const _lod128 = lowPart(container, x128);
export const _hid128 = highPart(container, x128);
export const _lof2_128 = lowPart(float2, x128);
export const _hif2_128 = highPart(float2, x128);

function wordOf([bits, index]: readonly bigint[]): bigint {
  if (index > 3n) throw new LanewiseError(`the word must be in 0..3, not ${BigInt.asIntN(32, index)}`);
  return bits >> (32n * index);
}

export const _get32_128 = noted('The word at an index', computed(unsigned, [x128, unsigned], wordOf));
export const _get32f_128 = noted('The word at an index', computed(float, [x128, unsigned], wordOf));
export const _dup32_128 = noted(
  'Four copies of the word',
  computed(x128, [unsigned], ([word]) => word * 0x1_00000001_00000001_00000001n),
);

function combiningProducts(combine: object): Definition['evaluate'] {
  return (args, registers) => {
    const products = definitionOf(_cmpysp).evaluate(args, registers);
    // Two neighbouring products of the four are in each half, and the halves are then combined.
    observer.active?.foldLanes(2);
    return definitionOf(combine).evaluate([products >> 64n, BigInt.asUintN(64, products)], registers);
  };
}

/** CMPYSP, then DADDSP. */
export const _complex_mpysp = computed(float2, [float2, float2], combiningProducts(_daddsp));
/** CMPYSP, then DSUBSP, which conjugates the first argument. */
export const _complex_conjugate_mpysp = computed(float2, [float2, float2], combiningProducts(_dsubsp));

export const _swap2 = noted(
  'Both sources are the argument',
  computed(
    unsigned,
    [unsigned],
    ([word], registers) => definitionOf(_packlh2).evaluate([word, word], registers),
    () => ['u16', 'u16'],
  ),
);
export const _cmplt2 = swapped(_cmpgt2);
export const _cmpltu4 = swapped(_cmpgtu4);
export const _dotpnrus2 = swapped(_dotpnrsu2);
export const _dotprus2 = swapped(_dotprsu2);
export const _dotpus4 = swapped(_dotpsu4);
export const _mpyihll = swapped(_mpyhill);
export const _mpyihr = swapped(_mpyhir);
export const _mpyilll = swapped(_mpylill);
export const _mpyilr = swapped(_mpylir);
export const _mpyus4ll = swapped(_mpysu4ll);
export const _saddsu2 = swapped(_saddus2);
