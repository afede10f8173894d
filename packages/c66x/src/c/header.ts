// Our own c6x.h. Its prototypes come from the intrinsics' definitions.

import { CONTROL_REGISTERS } from '../instructions/control.ts';
import { createControlRegisters, type Definition } from '../intrinsics/define.ts';
import { intrinsicsByName } from '../intrinsics/registry.ts';
import type { CType } from '../intrinsics/types.ts';
import { INTEGER_HELPERS } from './helpers.ts';
import { FLOAT_BODIES, FLOAT_HELPERS } from './inline-float.ts';
import { INTEGER_BODIES, REGROUPING } from './inline-integer.ts';

const PARAMETERS = ['a', 'b', 'c', 'd'];

/** In a body, this calls the reference semantics. */
const REFERENCE = 'REFERENCE';

const BODIES: Readonly<Record<string, string | undefined>> = { ...INTEGER_BODIES, ...FLOAT_BODIES };

const REGISTERS = Object.entries(CONTROL_REGISTERS).filter(([name]) => !/^cr\d/.test(name));

export const CONTROL_SOURCE = REGISTERS.map(([name, { register }]) => {
  return `volatile unsigned ${name.toUpperCase()} = ${createControlRegisters()[register] >>> 0}u;\n`;
}).join('');

const PREAMBLE = `
#include <wasm_simd128.h>

#ifdef __cplusplus
#define restrict __restrict
extern "C" {
#endif

#define __int40_t _BitInt(40)
typedef __int40_t int40_t;
typedef unsigned __int40_t uint40_t;
typedef double __float2_t;
typedef struct { v128_t __lanes; } __x128_t;

${REGISTERS.map(([name]) => `extern volatile unsigned ${name.toUpperCase()};`).join('\n')}

#define __C6X static inline __attribute__((always_inline, unused))
#define __c6x_as(type, value) __builtin_bit_cast(type, value)
`;

/** Each is an lvalue. The host needs no alignment, so the aligned ones are the same as the others. */
const ACCESSORS: readonly [suffix: string, type: string][] = [
  ['2', 'unsigned short'],
  ['4', 'unsigned'],
  ['8', 'long long'],
  ['d8', 'double'],
  ['8_f2', '__float2_t'],
];

function accessors([suffix, type]: (typeof ACCESSORS)[number]): string {
  const macros = ['_amem', '_mem'].flatMap((prefix) => [
    `#define ${prefix}${suffix}(p) (*(__c6x_mem${suffix} *)(p))`,
    `#define ${prefix}${suffix}_const(p) (*(const __c6x_mem${suffix} *)(p))`,
  ]);
  return [`typedef ${type} __attribute__((aligned(1), may_alias)) __c6x_mem${suffix};`, ...macros].join('\n');
}

const POSTAMBLE = `
__C6X void _nassert(int holds) { (void)holds; }
__C6X void _mfence(void) {}
__C6X unsigned _disable_interrupts(void) { unsigned old = CSR; CSR = old & ~1u; return old; }
__C6X unsigned _enable_interrupts(void) { unsigned old = CSR; CSR = old | 1u; return old; }
__C6X void _restore_interrupts(unsigned old) { CSR = (CSR & ~1u) | (old & 1u); }

#define DATA_IS_ALIGNED_2(p) ((void)(p))
#define DATA_IS_ALIGNED_4(p) ((void)(p))
#define DATA_IS_ALIGNED_8(p) ((void)(p))
#define SAVE_AMR(saved) ((void)((saved) = AMR, AMR = 0))
#define RESTORE_AMR(saved) ((void)(AMR = (saved)))
#define SAVE_SAT(saved) ((void)((saved) = (CSR >> 9) & 1))
#define RESTORE_SAT(saved) ((void)(CSR = (CSR & ~0x200u) | ((saved) ? 0x200u : 0)))

#ifdef __cplusplus
}
namespace std { using ::_nassert; }
#endif
`;

export function importName(intrinsic: string): string {
  return `__c6x${intrinsic}`;
}

function asHalves({ name }: CType, value: string): string[] {
  if (name === '__x128_t') return [0, 1].map((half) => `wasm_i64x2_extract_lane(${value}.__lanes, ${half})`);
  if (name === 'float') return [`__c6x_as(int, ${value})`];
  return [name === 'double' || name === '__float2_t' ? `__c6x_as(long long, ${value})` : value];
}

/** Declares the import, and gives the statement that returns its result. */
function referenceCall(
  name: string,
  { parameters, result }: Definition,
): [declaration: string, statement: string] {
  const halves = parameters.flatMap((type, index) => asHalves(type, PARAMETERS[index]));
  const isWide = result.name === '__x128_t';
  const declaration = `long long ${importName(name)}(${[...halves.map(() => 'long long'), ...(isWide ? ['long long *'] : [])].join(', ')});`;
  const call = `${importName(name)}(${[...halves, ...(isWide ? ['&high'] : [])].join(', ')})`;
  if (isWide)
    return [declaration, `long long high, low = ${call}; return __c6x_quad(wasm_i64x2_make(low, high));`];
  if (result.name === 'float') return [declaration, `return __c6x_as(float, (int)${call});`];
  const isDouble = result.name === 'double' || result.name === '__float2_t';
  return [declaration, isDouble ? `return __c6x_as(double, ${call});` : `return (${result.name})${call};`];
}

/** A body is an expression, or statements if it has a semicolon. */
function functionFor(
  name: string,
  definition: Definition,
  body = REFERENCE,
): { prototype: string; code: string } {
  const parameters = definition.parameters.map((type, index) => `${type.name} ${PARAMETERS[index]}`);
  const prototype = `__C6X ${definition.result.name} ${name}(${parameters.join(', ')})`;
  const [declaration, reference] = referenceCall(name, definition);

  const statements =
    body.includes(';') || body === REFERENCE ? body.replace(REFERENCE, reference) : `return ${body};`;
  return {
    prototype: `${prototype};`,
    code: `${body.includes(REFERENCE) ? `${declaration}\n` : ''}${prototype} { ${statements} }`,
  };
}

export function header(): string {
  const withBodies = (bodies: typeof BODIES): ReturnType<typeof functionFor>[] =>
    [...intrinsicsByName()].map(([name, definition]) => functionFor(name, definition, bodies[name]));
  const functions = withBodies(BODIES);
  return [
    '#pragma once',
    PREAMBLE,
    ...ACCESSORS.map(accessors),
    ...functions.map(({ prototype }) => prototype),
    INTEGER_HELPERS,
    FLOAT_HELPERS,
    // Only the reference semantics can tell a numerics report what happens.
    '#ifdef __LANEWISE_NUMERICS__',
    ...withBodies(REGROUPING).map(({ code }) => code),
    '#else',
    ...functions.map(({ code }) => code),
    '#endif',
    POSTAMBLE,
  ].join('\n');
}
