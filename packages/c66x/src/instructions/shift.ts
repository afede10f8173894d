import { saturateSigned, shiftRight } from '@lanewise/numerics';
import { clamp } from '@lanewise/numerics/internal';
import { type I64, i16x8, i32, i32x4, i64, select, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { Environment, Rule } from './computation.ts';
import { define } from './define.ts';
import type { Form } from './form.ts';
import { clampLong, eachLane } from './rules.ts';

/** The bits of a count that are used. A count past the lane's width shifts everything out. */
const WORD_COUNT = 63;
const HALF_COUNT = 31;

/** SSHVL and SSHVR limit their signed counts to this. */
const LONGEST_VARIABLE_SHIFT = 31;

type Direction = 'shl' | 'shrS' | 'shrU';

function shifted(direction: Direction, countMask: number): Rule['compute'] {
  const sign = direction === 'shl' ? -1 : 1;
  return eachLane((value, count) => shiftRight(value, sign * (count & countMask), 'floor'));
}

function scalarShift(direction: Direction, type: 'i32' | 'u32'): Rule {
  return {
    lanes: `${type} u32 ${type}`,
    compute: shifted(direction, WORD_COUNT),
    translate: ([value, count]) => i64[direction](value.long, count.long),
  };
}

function laneShift(direction: Direction, bits: 16 | 32): Rule {
  const type = `${direction === 'shrS' ? 'i' : 'u'}${bits}`;
  const countMask = bits === 16 ? HALF_COUNT : WORD_COUNT;
  const shift = (bits === 16 ? i16x8 : i32x4)[direction];
  return {
    lanes: `${type} u32 ${type}`,
    compute: shifted(direction, countMask),
    translate([{ lanes }, { word: count }]): V128 {
      const emptied = direction === 'shrS' ? shift(lanes, bits - 1) : v128.const(0n);
      return select(i32.and(count, bits), emptied, shift(lanes, count));
    },
  };
}

function saturatingLeft(value: number, count: number, status: Environment): number {
  return saturateSigned(shiftRight(value, -count, 'floor'), 32, status);
}

function variableShift(sign: 1 | -1): Rule {
  const limit = LONGEST_VARIABLE_SHIFT;
  return {
    lanes: 'i32 i32 i32',
    setsSat: true,
    compute: eachLane((value, count, status) =>
      saturatingLeft(value, sign * clamp(count, -limit, limit), status),
    ),
    translate([value, count], translating) {
      const left = translating.t.let(i64.mul(count.long, sign));
      const rightwards = i64.shrS(value.long, atMost(i64.sub(0, left), limit));
      return clampLong(
        translating,
        select(i64.ltS(left, 0), rightwards, i64.shl(value.long, atMost(left, limit))),
        32,
      );
    },
  };
}

function atMost(value: I64, limit: number): I64 {
  return select(i64.gtS(value, limit), i64.const(limit), value);
}

export function shiftForms(): Form[] {
  return [
    ...define('Shift left', scalarShift('shl', 'u32'), [
      'shl <xr,r,r S:33',
      'shl <xr,u,r S:32',
      'shl <xl,r,l S:31',
      'shl <xl,u,l S:30',
      'shl <xr,r,l S:13',
      'shl <xr,u,l S:12',
    ]),
    ...define('Shift right with the sign', scalarShift('shrS', 'i32'), [
      'shr <xr,r,r S:37',
      'shr <xr,u,r S:36',
      'shr <xl,r,l S:35',
      'shr <xl,u,l S:34',
    ]),
    ...define('Shift right with zeros', scalarShift('shrU', 'u32'), [
      'shru <xr,r,r S:27',
      'shru <xr,u,r S:26',
      'shru <xl,r,l S:25',
      'shru <xl,u,l S:24',
    ]),
    ...define('Shift two words left', laneShift('shl', 32), ['dshl <xp,r,p Su:33', 'dshl <xp,u,p Su:32']),
    ...define('Shift two words right with the sign', laneShift('shrS', 32), [
      'dshr <xp,r,p Su:37',
      'dshr <xp,u,p Su:36',
    ]),
    ...define('Shift two words right with zeros', laneShift('shrU', 32), [
      'dshru <xp,r,p Su:27',
      'dshru <xp,u,p Su:26',
    ]),
    ...define('Shift halfwords left', laneShift('shl', 16), [
      'shl2  <xr,r,r Su:13',
      'shl2  <xr,u,r Su:03',
      'dshl2 <xp,r,p Su:12',
      'dshl2 <xp,u,p Su:06',
    ]),
    ...define('Shift halfwords right with the sign', laneShift('shrS', 16), [
      'shr2  <xr,r,r Sx:7',
      'shr2  <xr,u,r S:18',
      'dshr2 <xp,r,p Sxu:7',
      'dshr2 <xp,u,p Su:18',
    ]),
    ...define('Shift halfwords right with zeros', laneShift('shrU', 16), [
      'shru2  <xr,r,r Sx:8',
      'shru2  <xr,u,r S:19',
      'dshru2 <xp,r,p Sxu:8',
      'dshru2 <xp,u,p Su:19',
    ]),
    ...define(
      'Shift left with saturation',
      {
        lanes: 'i32 u32 i32',
        setsSat: true,
        compute: eachLane((value, count, status) => saturatingLeft(value, count & WORD_COUNT, status)),
        translate: ([value, count], translating) => {
          return clampLong(translating, i64.shl(value.long, atMost(i64.and(count.long, WORD_COUNT), 32)), 32);
        },
      },
      ['sshl <xr,r,r S:23', 'sshl <xr,u,r S:22'],
    ),
    ...define('Shift left by a signed count, with saturation', { ...variableShift(1), delay: 1 }, [
      'sshvl <xr,r,r Mx:1c',
    ]),
    ...define('Shift right by a signed count, with saturation', { ...variableShift(-1), delay: 1 }, [
      'sshvr <xr,r,r Mx:1a',
    ]),
    ...define(
      'Rotate left',
      {
        lanes: 'u32 u32 u32',
        delay: 1,
        compute: eachLane((value, count) => (value << count) | (value >>> -count)),
        translate: ([value, count]) => i32.rotl(value.word, count.word),
      },
      ['rotl <xr,r,r Mx:1d', 'rotl <xr,u,r Mx:1e'],
    ),
  ];
}
