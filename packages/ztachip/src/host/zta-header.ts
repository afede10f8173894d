import * as hardware from '../hardware.ts';
import { REMAP_ENTRIES } from '../tensor/remap.ts';
import { TYPE_CODES } from '../tensor/tensor.ts';

/** `zta.h`, which tensor programs and pcore programs both include. */
export function ztaHeader(pcores: number): string {
  const constants = {
    NUM_PCORE: pcores,
    NUM_THREAD_PER_CORE: hardware.THREADS,
    NUM_MIN_THREAD_FOR_MAX_EFFICIENCY: hardware.STORE_LATENCY,
    TID_MAX: hardware.THREADS,
    VECTOR_WIDTH: hardware.LANES,
    VECTOR_DEPTH: Math.log2(hardware.LANES),
    DATA_BIT_WIDTH: hardware.DATA_BITS,
    IREGISTER_WIDTH: hardware.INT_BITS,
    MAX_SHIFT_DISTANCE: hardware.LONGEST_SHIFT,
    MAX_NUM_ACCUMULATOR: hardware.ACCUMULATORS,
    SRAM_SIZE: hardware.SCRATCH_BYTES,
    SRAM_DEPTH: Math.log2(hardware.SCRATCH_BYTES),
    DP_ADDR_WIDTH: Math.log2(hardware.MEM_ELEMENTS),
    MAX_DP_ADDR_SIZE: hardware.MEM_ELEMENTS,
    SPU_NUM_STREAM: hardware.REMAP_TABLES,
    SPU_MAX: hardware.REMAP_TABLES,
    SPU_SIZE: REMAP_ENTRIES,
    SPU_LOOKUP_SIZE: 2 * REMAP_ENTRIES,
    SPU_REMAINDER: 2 ** hardware.DATA_BITS / REMAP_ENTRIES,
    ...TYPE_CODES,
  };
  const definitions = Object.entries(constants).map(([name, value]) => `#define ${name} ${value}`);
  return ['#ifndef _ZTA_H_', '#define _ZTA_H_', ...definitions, '#endif', ''].join('\n');
}
