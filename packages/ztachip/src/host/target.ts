// The host's C dialect: ztalib, and stand-ins for the headers of ztachip's board.

import type { CTarget } from '@lanewise/cc';
import { ztaHeader } from './zta-header.ts';

const STATUS_TYPE = `#ifndef _ZTA_TYPES_H_
#define _ZTA_TYPES_H_
typedef enum { ZtaStatusFail = -1, ZtaStatusOk, ZtaStatusBusy, ZtaStatusPending } ZtaStatus;
#endif
`;

const ZTALIB_HEADER = `#ifndef __ZTALIB_H__
#define __ZTALIB_H__
#include <stdbool.h>
#include <stdint.h>
#include <zta.h>
${STATUS_TYPE}
#ifdef __cplusplus
extern "C" {
#endif

typedef void *ZTA_SHARED_MEM;
#define ZTA_SHARED_MEM_VIRTUAL(memory) ((void *)(memory))
#define ZTA_SHARED_MEM_PHYSICAL(memory) ((uint32_t)(memory))
typedef int16_t (*SPU_FUNC)(int16_t input, void *pparm, uint32_t parm, uint32_t parm2);

void ztaInit(void);
void ztaInitPcore(uint16_t *image);
void ztaInitStream(uint32_t bundle);
#define ztaInitStream(bundle) ztaInitStream((uint32_t)(bundle))
ZTA_SHARED_MEM ztaBuildSpuBundle(int tables, ...);
uint32_t ztaBuildKernelFunc(uint32_t id, int pcores, int threads);
ZTA_SHARED_MEM ztaAllocSharedMem(int bytes);
void ztaFreeSharedMem(ZTA_SHARED_MEM memory);
void ztaDualHartExecute(void (*body)(void *, int), void *argument);
#define ztaTaskYield() { zta_yield_(); }
void ztaJobDone(unsigned int job);
bool ztaReadResponse(uint32_t *job);
void ztaAbort(int status);

void zta_yield_(void);
void zta_statement_(int number, const int32_t *values);

#ifdef __cplusplus
}
#endif
#endif
`;

const ZTALIB_SOURCE = `#include <stdarg.h>
#include <stdlib.h>
#include <ztalib.h>

void zta_sample_(SPU_FUNC function, void *pparm, uint32_t parm, uint32_t parm2, int16_t *table);

void ztaInit(void) {}
void ztaAbort(int status) { exit(status); }
ZTA_SHARED_MEM ztaAllocSharedMem(int bytes) { return malloc(bytes); }
void ztaFreeSharedMem(ZTA_SHARED_MEM memory) { free(memory); }

ZTA_SHARED_MEM ztaBuildSpuBundle(int tables, ...) {
  int16_t *bundle = ztaAllocSharedMem((1 + tables * SPU_LOOKUP_SIZE) * sizeof(int16_t));
  va_list arguments;
  va_start(arguments, tables);
  bundle[0] = tables;
  for (int i = 0; i < tables; i++) {
    SPU_FUNC function = va_arg(arguments, SPU_FUNC);
    void *pparm = va_arg(arguments, void *);
    uint32_t parm = va_arg(arguments, uint32_t);
    uint32_t parm2 = va_arg(arguments, uint32_t);
    zta_sample_(function, pparm, parm, parm2, bundle + 1 + i * SPU_LOOKUP_SIZE);
  }
  va_end(arguments);
  return bundle;
}
`;

/** There is no cache to flush and no peripheral: the registers are plain memory, and the clock is the host's. */
const SOC_HEADER = `#ifndef _SOC_H_
#define _SOC_H_
#include <stdint.h>
#include <time.h>
${STATUS_TYPE}
#define DISPLAY_WIDTH 640
#define DISPLAY_HEIGHT 480
#define WEBCAM_WIDTH 640
#define WEBCAM_HEIGHT 480
#define FLUSH_DATA_CACHE() {}
#define TimeGet() ((unsigned int)(clock() / (CLOCKS_PER_SEC / 1000)))
__attribute__((weak)) volatile unsigned int zta_board_registers_[64];
#define APB zta_board_registers_
static inline void LedSetState(uint32_t state) { APB[0] = state; }
#endif
`;

/** For a program that is run outside a checkout of ztachip, whose own `util.h` is otherwise used. */
export const UTIL_HEADER = `#ifndef _ZTA_UTIL_H_
#define _ZTA_UTIL_H_
#include <stdint.h>
#include <stdio.h>
${STATUS_TYPE}
#define ROUND(value, unit) (((value) + (unit) - 1) / (unit) * (unit))
#define ABS(value) ((value) < 0 ? -(value) : (value))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define DIM(array) (sizeof(array) / sizeof(*(array)))
#endif
`;

export function hostTarget(pcores: number): CTarget {
  return {
    char: 'unsigned',
    defines: { __LANEWISE__: '1' },
    headers: { 'ztalib.h': ZTALIB_HEADER, 'zta.h': ztaHeader(pcores), 'soc.h': SOC_HEADER },
    sources: [{ name: 'ztalib.c', text: ZTALIB_SOURCE }],
    imports: [
      'zta_statement_',
      'zta_sample_',
      'ztaInitPcore',
      'ztaInitStream',
      'ztaBuildKernelFunc',
      'ztaDualHartExecute',
      'ztaJobDone',
      'ztaReadResponse',
    ],
    suspendingImports: ['zta_yield_'],
  };
}
