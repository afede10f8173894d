import { PAGE_BYTES, STORES, UNSIGNED_LOADS } from '@lanewise/toolkit/isa';
import { type I32, type I64, type Input, i32, i64, v128 } from '@lanewise/toolkit/wasm';
import type { Hart } from '../../../cpu.ts';
import type { HartTranslator } from '../../../translator.ts';
import { CHUNK_BITS } from '../simd.ts';
import type { VectorTranslator } from '../translation.ts';

export type Access = 'read' | 'write';

const CHUNK_BYTES = CHUNK_BITS / 8;
const MOST_UNROLLED_BYTES = 8 * CHUNK_BYTES;

/** A place in linear memory: an address, and a constant that is added to it. */
export type Place = readonly [address: Input<'i32'>, offset: number];

/**
 * Moves a segment of `fields` elements of `size` bytes between guest memory and the registers. The
 * first is at `element` in linear memory, and the others follow `spacing` bytes apart.
 */
export function moveSegment(
  hart: Hart,
  access: Access,
  address: bigint,
  element: number,
  size: number,
  fields = 1,
  spacing = 0,
): void {
  const { linear } = hart.memory;
  const guest = hart.locate(address, fields * size, access);
  for (let field = 0; field < fields; field++) {
    const [inMemory, inRegister] = [guest + field * size, element + field * spacing];
    const [to, from] = access === 'read' ? [inRegister, inMemory] : [inMemory, inRegister];
    if (access === 'read') hart.onWrite?.(inRegister);
    for (let byte = 0; byte < size; byte++) linear[to + byte] = linear[from + byte];
  }
}

/** Copies a power of two of bytes. */
export function translateCopy(
  t: HartTranslator,
  [to, toOffset]: Place,
  [from, fromOffset]: Place,
  bytes: number,
): void {
  if (bytes < CHUNK_BYTES) {
    t.storeProgress(STORES[bytes](to, toOffset, UNSIGNED_LOADS[bytes](from, fromOffset)));
  } else if (bytes <= MOST_UNROLLED_BYTES) {
    for (let at = 0; at < bytes; at += CHUNK_BYTES) {
      t.storeProgress(v128.store(to, toOffset + at, v128.load(from, fromOffset + at)));
    }
  } else {
    t.repeat(bytes, MOST_UNROLLED_BYTES, (at) =>
      translateCopy(t, [i32.add(to, at), toOffset], [i32.add(from, at), fromOffset], MOST_UNROLLED_BYTES),
    );
  }
}

/** `moveSegment`, for at most a page. */
export function translateSegment(
  t: HartTranslator,
  access: Access,
  address: I64,
  [element, offset]: Place,
  size: number,
  fields = 1,
  spacing = 0,
): void {
  const guest = t.let(t.access(t.wrap(address), fields * size, access).pointer);
  for (let field = 0; field < fields; field++) {
    const inMemory: Place = [guest, field * size];
    const inRegister: Place = [element, offset + field * spacing];
    if (access === 'read') translateCopy(t, inRegister, inMemory, size);
    else translateCopy(t, inMemory, inRegister, size);
  }
}

/** Moves `count` consecutive elements, of which there can be `most`, in pieces that get smaller. */
export function translateRun(
  unit: VectorTranslator,
  access: Access,
  base: I64,
  register: number,
  { size, count, most }: { size: number; count: I32; most: number },
): void {
  const { t } = unit;
  const inPieces = (): void => {
    let start: Input<'i32'> = 0;
    for (const bytes of new Set([CHUNK_BYTES, CHUNK_BYTES / 2, size])) {
      const step = bytes / size;
      if (step > most) continue;
      const end = t.let(i32.and(count, -step));
      unit.loop(start, end, step, (index) => {
        const at = t.let(i32.mul(index, size));
        unit.setVstart(index);
        translateSegment(t, access, i64.add(base, i64.extendU(at)), [at, unit.offsetOf(register)], bytes);
      });
      start = end;
    }
    unit.setVstart(0);
  };
  const atOnce = (): void => translateSegment(t, access, base, [0, unit.offsetOf(register)], most * size);
  if (most * size > PAGE_BYTES) inPieces();
  else t.when(i32.eq(count, most), atOnce, inPieces);
}
