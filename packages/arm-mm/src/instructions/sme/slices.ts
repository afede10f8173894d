// Rows and columns of ZA's tiles. With n-byte elements there are n tiles, and row r of tile t is vector r·n + t.

import { type Fields, type Operand, STORES, Trap, UNSIGNED_LOADS } from '@lanewise/toolkit/isa';
import { type I32, i32, type V128, v128 } from '@lanewise/toolkit/wasm';
import type { ArmCpu } from '../../cpu.ts';
import { STATE, scratchOffset, ZR } from '../../state.ts';
import type { ArmTranslator } from '../../translator.ts';
import { type ArmForm, alias, binary, type Details } from '../define.ts';
import { indices, SEGMENT_BYTES, ZERO } from '../simd/shuffles.ts';
import { plusElements } from '../sve/addressing.ts';
import { BYTE, ELEMENTS, type Element } from '../sve/define.ts';
import { activeLanes, segmentsOf } from '../sve/fast-predicates.ts';
import { list } from '../sve/operands.ts';
import { readPredicate } from '../sve/predicate-state.ts';
import { FIRST_SLICE_SELECT, onZa, SLICE_SELECT, selected } from './define.ts';
import { GROUPS, type Group, offsetRange } from './vector-groups.ts';

/** An element size of a tile. Unlike Z registers, tiles can have 128-bit elements. */
interface TileSize {
  readonly T: string;
  readonly letter: string;
  readonly bytes: number;
  readonly size: string;
}

const TILE_SIZES: readonly TileSize[] = [...ELEMENTS, { T: 'q', letter: 'q', bytes: 16, size: '11' }];

/** The bits of a field that holds the tile, and under it the offset in steps of `count` slices. */
function tileAndOffset({ bytes }: TileSize, count: number): string {
  const tileBits = Math.log2(bytes);
  const [high, low] = [3 - tileBits, Math.log2(count)];
  return [tileBits > 0 && `tile[${tileBits - 1}:0]`, high >= low && `offset[${high}:${low}]`]
    .filter(Boolean)
    .join(' ');
}

/** `za1h.s[w12, 2]`, or with a `count` above 1 a range of slices. */
function sliceOperand({ T, bytes }: TileSize, count: number, inBraces = false): Operand {
  const offsets = offsetRange(count);
  return {
    parse(parser) {
      const hasBrace = inBraces && parser.accept('{');
      const at = parser.skipBlanks();
      const name = parser.match(/za(\d+)([hv])/iy);
      if (!name) return parser.expected('a tile slice');
      const isWhole =
        parser.expect(`.${T}`) && parser.expect('[') && SLICE_SELECT.parse(parser) && parser.expect(',');
      if (!(isWhole && offsets.parse(parser) && parser.expect(']') && (!hasBrace || parser.expect('}'))))
        return false;
      if (Number(name[1]) >= bytes) return parser.reject(`the last .${T} tile is za${bytes - 1}`, at);
      if (parser.fields.offset > 0 && bytes * count >= SEGMENT_BYTES)
        return parser.reject('the offset must be 0', at);
      return (
        parser.set('tile', Number(name[1]), at) && parser.set('V', Number(name[2].toLowerCase() === 'v'), at)
      );
    },
    print(fields) {
      const text = `za${fields.tile ?? 0}${'hv'[fields.V]}.${T}[${SLICE_SELECT.print(fields)}, ${offsets.print(fields)}]`;
      return inBraces ? `{${text}}` : text;
    },
  };
}

/** Where each element of the `r`th of `count` slices lies in linear memory. */
function slicePlaces(
  cpu: ArmCpu,
  { tile = 0, V, s, offset = 0 }: Fields,
  { bytes }: TileSize,
  count = 1,
  r = 0,
): number[] {
  const slices = cpu.za.bytes / bytes;
  if (slices < count)
    throw new Trap('illegal-instruction', `a tile has fewer than ${count} slices at this streaming length`);
  const chosen = selected(cpu, s, offset, slices);
  const slice = chosen - (chosen % count) + r;
  return indices(slices).map(
    (e) => cpu.za.offsetOf((V ? e : slice) * bytes + tile) + (V ? slice : e) * bytes,
  );
}

/** A slice as translated code sees it: a vector in linear memory. */
interface Slice {
  load(segment: number): V128;
  store(segment: number, lanes: V128): void;
  /** Must follow the stores. */
  finish(): void;
}

/** A column is copied to scratch space and back. 128-bit elements are declined. */
function translateSlice(
  t: ArmTranslator,
  { tile = 0, V, s, offset = 0 }: Fields,
  { bytes }: TileSize,
  count = 1,
  r = 0,
): Slice {
  const slices = t.vectorBytes / bytes;
  if (bytes === SEGMENT_BYTES || slices < count) t.decline();
  const chosen = i32.add(i32.and(i32.add(t.w(FIRST_SLICE_SELECT + s), offset), slices - count), r);
  const along = t.let(i32.mul(chosen, V ? bytes : bytes * t.vectorBytes));
  const inTile = STATE.za + tile * t.vectorBytes;
  const staged = scratchOffset(t.config.svl) + r * t.vectorBytes;
  const { bytes: laneBytes } = laneSize({ bytes });
  const [load, store] = [UNSIGNED_LOADS[laneBytes], STORES[laneBytes]];
  const downColumn = (body: (at: I32, inColumn: I32) => void): void => {
    if (V) t.repeat(t.vectorBytes, bytes, (at) => body(at, i32.add(along, i32.mul(at, t.vectorBytes))));
  };
  downColumn((at, inColumn) => t.storeProgress(store(at, staged, load(inColumn, inTile))));
  const [base, start] = V ? [0, staged] : [along, inTile];
  return {
    load: (segment) => v128.load(base, start + SEGMENT_BYTES * segment),
    store: (segment, lanes) => t.store(v128.store(base, start + SEGMENT_BYTES * segment, lanes)),
    finish: () => downColumn((at, inColumn) => t.store(store(inColumn, inTile, load(at, staged)))),
  };
}

const laneSize = ({ bytes }: Pick<TileSize, 'bytes'>): Element => ELEMENTS[Math.min(3, Math.log2(bytes))];

function activeElements(cpu: ArmCpu, g: number | undefined, { bytes }: TileSize): boolean[] {
  if (g === undefined) return indices(cpu.za.bytes / bytes).map(() => true);
  return readPredicate(cpu, g, BYTE).filter((_, bit) => bit % bytes === 0);
}

type Direction = 'to-tile' | 'from-tile' | 'from-tile-zeroing';

/** Single moves other than the zeroing one have a predicate. */
function moving(size: TileSize, count: number, direction: Direction): Details {
  const { bytes } = size;
  const what = count === 1 ? 'a slice' : `${count} slices`;
  return {
    summary: `Move ${what} ${direction === 'to-tile' ? 'to' : 'from'} a tile${direction === 'from-tile-zeroing' ? ', leaving zeros' : ''}`,
    operands: { slice: sliceOperand(size, count), list: list('z', count, size) },
    run(cpu, fields) {
      const { linear } = cpu.memory;
      const active = activeElements(cpu, fields.g, size);
      for (const r of indices(count)) {
        for (const [e, inTile] of slicePlaces(cpu, fields, size, count, r).entries()) {
          const inVector = cpu.z.offsetOf(fields.z + r) + e * bytes;
          const [to, from] = direction === 'to-tile' ? [inTile, inVector] : [inVector, inTile];
          if (active[e]) linear.copyWithin(to, from, from + bytes);
          if (direction === 'from-tile-zeroing') linear.fill(0, inTile, inTile + bytes);
        }
      }
    },
    translate(t, fields) {
      for (const r of indices(count)) {
        const slice = translateSlice(t, fields, size, count, r);
        for (const segment of segmentsOf(t)) {
          const [inTile, inVector] = [slice.load(segment), t.z(fields.z + r, segment)];
          const [from, to] = direction === 'to-tile' ? [inVector, inTile] : [inTile, inVector];
          const value =
            fields.g === undefined
              ? from
              : v128.bitselect(from, to, activeLanes(t, fields.g, laneSize(size), segment));
          if (direction === 'to-tile') slice.store(segment, value);
          else t.setZ(fields.z + r, segment, value);
          if (direction === 'from-tile-zeroing') slice.store(segment, ZERO);
        }
        if (direction !== 'from-tile') slice.finish();
      }
    },
  };
}

function mova(operands: string, pattern: string, details: Details): ArmForm[] {
  return [
    onZa(`mova ${operands}`, pattern, details),
    alias(`mov ${operands}`, pattern, { operands: details.operands }),
  ];
}

function singleMoves(size: TileSize): ArmForm[] {
  const start = (fromTile: number): string =>
    `11000000 ${size.size} 0000${fromTile} ${Number(size.T === 'q')} V ss`;
  const slice = tileAndOffset(size, 1);
  const Zz = `<Zz>.${size.T}`;
  return [
    ...mova(`${Zz}, <Pg>/m, <slice>`, `${start(1)} ggg 0 ${slice} zzzzz`, moving(size, 1, 'from-tile')),
    ...mova(`<slice>, <Pg>/m, ${Zz}`, `${start(0)} ggg zzzzz 0 ${slice}`, moving(size, 1, 'to-tile')),
    onZa(`movaz ${Zz}, <slice>`, `${start(1)} 000 1 ${slice} zzzzz`, {
      ...moving(size, 1, 'from-tile-zeroing'),
      feature: 'sme2p1',
    }),
  ];
}

function groupMoves(size: TileSize, { count, isFour, aligned }: Group): ArmForm[] {
  const start = (fromTile: number): string => `11000000 ${size.size} 0001${fromTile}0 V ss 00${isFour}`;
  const slice = `${isFour && size.bytes < 8 ? '0 ' : ''}${tileAndOffset(size, count)}`;
  return [
    ...mova('<list>, <slice>', `${start(1)} 00 ${slice} ${aligned('z')}`, {
      ...moving(size, count, 'from-tile'),
      feature: 'sme2',
    }),
    ...mova('<slice>, <list>', `${start(0)} ${aligned('z')} 00 ${slice}`, {
      ...moving(size, count, 'to-tile'),
      feature: 'sme2',
    }),
    onZa('movaz <list>, <slice>', `${start(1)} 10 ${slice} ${aligned('z')}`, {
      ...moving(size, count, 'from-tile-zeroing'),
      feature: 'sme2p1',
    }),
  ];
}

function transfers(size: TileSize): ArmForm[] {
  const { letter, bytes } = size;
  const addressing = plusElements(bytes, 'optional');
  return (['read', 'write'] as const).map((access, isStore) =>
    onZa(
      `${isStore ? 'st' : 'ld'}1${letter} <slice>, <Pg>${isStore ? '' : '/z'}, ${addressing.syntax}`,
      `1110000 ${binary(letter === 'q' ? 0b111 : Math.log2(bytes), 3)} ${isStore} mmmmm V ss ggg nnnnn 0 ${tileAndOffset(size, 1)}`,
      {
        summary: `${isStore ? 'Store' : 'Load'} the active elements of a tile slice`,
        operands: { slice: sliceOperand(size, 1, true) },
        defaults: { m: ZR },
        reserved: addressing.reserved,
        run(cpu, fields) {
          const { linear } = cpu.memory;
          const start = addressing.address(cpu, fields);
          const offsets = activeElements(cpu, fields.g, size).map((isActive, e) =>
            isActive ? cpu.locate(start + BigInt(e * bytes), bytes, access) : undefined,
          );
          for (const [e, inTile] of slicePlaces(cpu, fields, size).entries()) {
            const inMemory = offsets[e];
            if (inMemory !== undefined) {
              const [to, from] = isStore ? [inMemory, inTile] : [inTile, inMemory];
              linear.copyWithin(to, from, from + bytes);
            } else if (!isStore) {
              linear.fill(0, inTile, inTile + bytes);
            }
          }
        },
        translate(t, fields) {
          const slice = translateSlice(t, fields, size);
          const memory = t.access(addressing.translate(t, fields), t.vectorBytes, access);
          for (const segment of segmentsOf(t)) {
            const at = SEGMENT_BYTES * segment;
            const active = activeLanes(t, fields.g, laneSize(size), segment);
            const inMemory = memory.load(v128.load, at);
            if (isStore) memory.store(v128.store, v128.bitselect(slice.load(segment), inMemory, active), at);
            else slice.store(segment, v128.and(inMemory, active));
          }
          if (!isStore) slice.finish();
        },
      },
    ),
  );
}

export function sliceInstructions(): ArmForm[] {
  return [
    ...TILE_SIZES.flatMap((size) => [...singleMoves(size), ...transfers(size)]),
    ...ELEMENTS.flatMap((size) => GROUPS.flatMap((group) => groupMoves(size, group))),
  ];
}
