import { tabulate } from '@lanewise/toolkit/isa';
import { FEATURES, type Feature } from '../config.ts';
import { FCR_ROUNDING } from '../fcr.ts';
import { bitsOf, formulaOf, type Operation } from '../instructions/operation.ts';
import type { Transfer } from '../instructions/vdsp/transfers.ts';
import { catalogue, misprints } from '../intrinsics/catalogue.ts';
import type { CatalogueEntry, IntrinsicParameter } from '../intrinsics/definition.ts';
import { lower } from '../lanes/lower.ts';
import { VECTOR_BYTES } from '../state.ts';
import { whyOutside } from '../syntax/operands.ts';
import { CBackend, laneTypeName } from './c-backend.ts';

/** Runs any intrinsic's reference semantics: `(number in the catalogue, fcr, its arguments then its result)`. */
export const REFERENCE_IMPORT = '__lanewise_xuantie';

const WIDTHS = [8, 16, 32, 64];

const SUPPORT = `
#define __LW_INLINE static __inline__ __attribute__((__always_inline__, __nodebug__))
#define __LW_ROUNDING ${FCR_ROUNDING}
void ${REFERENCE_IMPORT}(int, unsigned, void *);

/* The float control register. On hardware, mtcr and mfcr reach it as cr<1, 2>. */
__attribute__((__weak__)) unsigned __lw_fcr;
__LW_INLINE unsigned lanewise_get_fcr(void) { return __lw_fcr; }
__LW_INLINE void lanewise_set_fcr(unsigned __value) { __lw_fcr = __value; }

/* Floats that flushing could change, and NaNs. */
__LW_INLINE __lw_s32x4 __lw_unusual(__lw_u32x4 __bits) {
  __lw_u32x4 __size = __bits & 0x7fffffffu;
  return (__size - 1u < 0x00800000u) | (__size > 0x7f800000u);
}
/* Doubles that lie halfway between two floats. */
__LW_INLINE __lw_s32x4 __lw_ties(__lw_u64x4 __bits) {
  return (__builtin_convertvector(__bits, __lw_u32x4) & 0x1fffffffu) == 0x10000000u;
}
__LW_INLINE int __lw_any(__lw_s32x4 __mask) { return __builtin_wasm_any_true_v128((__lw_s8x16)__mask); }
`;

function typeDefinitions(): string[] {
  const lines: string[] = [];
  for (const bits of WIDTHS) {
    const float = { 32: 'float', 64: 'double' }[bits];
    const lanes = { s: `int${bits}_t`, u: `uint${bits}_t`, ...(float && { f: float }) };
    for (const [kind, lane] of Object.entries(lanes) as ['s' | 'u' | 'f', string][]) {
      for (const count of [1, 2, 4, 8, 16, 32]) {
        lines.push(
          `typedef ${lane} ${laneTypeName(kind, { bits, count })} __attribute__((__ext_vector_type__(${count})));`,
        );
      }
      const stems = { s: ['int', 'sat'], u: ['uint', 'usat'], f: ['float'] }[kind];
      for (const bytes of [4, 8, 16, 32].filter((bytes) => 8 * bytes > bits)) {
        const names = stems.map((stem) => `${stem}${bits}x${(8 * bytes) / bits}_t`);
        lines.push(
          ...names.map(
            (name) => `typedef ${lane} ${name} __attribute__((__vector_size__(${bytes}), __aligned__(4)));`,
          ),
        );
      }
    }
  }
  return lines;
}

/** A pointer to any type will do, since kernels keep their data in arrays of scalars. */
function declarationOf({ name, type, isPointer }: IntrinsicParameter, isStore: boolean): string {
  return isPointer ? `${isStore ? '' : 'const '}void *__${name}` : `${type.cName} __${name}`;
}

/** For each immediate: the condition under which it is wrong, and what to say. */
function rangeChecks({ name, parameters }: CatalogueEntry): { isWrong: string; message: string }[] {
  return parameters.flatMap(({ name: letter, range }, index) => {
    if (!range) return [];
    const { min, max, step, refuses } = range;
    const check = (isWrong: string, example: number): { isWrong: string; message: string } => ({
      isWrong,
      message: `argument ${index + 1} of ${name} must be ${whyOutside(range, example)}`,
    });
    const refused = refuses ? tabulate(max - min, (k) => min + k).filter(refuses) : [];
    return [
      check(
        `__${letter} < ${min} || __${letter} > ${max}${step > 1 ? ` || __${letter} % ${step}` : ''}`,
        max + 1,
      ),
      ...refused.map((value) => check(`__${letter} == ${value}`, value)),
    ];
  });
}

function inlineOperation(operation: Operation): string[] | undefined {
  const { result, parameters } = operation;
  const backend = new CBackend((name) => {
    const parameter = parameters.find((it) => it.name === name);
    if (parameter?.isImplicit) return `(${parameter.type.cName}){0}`;
    return parameter?.range ? `(uint8_t)__${name}` : `__${name}`;
  });
  const formula = formulaOf(operation);
  const row = lower(formula, bitsOf(result.type) / formula.count, backend);
  return row && [...backend.statements, `return __builtin_bit_cast(${result.type.cName}, ${row.text});`];
}

function inlineTransfer(
  { access, addressing, laneBytes, registers, bytes, hasList }: Transfer,
  resultType?: string,
): string[] {
  const stride = addressing === 'stride' && hasList ? '__r' : VECTOR_BYTES;
  const size = addressing === 'counted' ? `((__r * ${laneBytes}u - 1) & ${VECTOR_BYTES - 1}) + 1` : bytes;
  const copies = tabulate(registers, (k) => {
    const memory = `(char *)__x + ${addressing === 'offset' ? '__n' : `${k} * ${stride}`}`;
    const register = `(char *)&__z + ${k * VECTOR_BYTES}`;
    return `__builtin_memcpy(${access === 'read' ? [register, memory] : [memory, register]}, ${size});`;
  });
  const aligned = `if (((uintptr_t)__x | ${stride}) % ${laneBytes}) break;`;
  return resultType
    ? [aligned, `${resultType} __z = {0};`, ...copies, 'return __z;']
    : [aligned, ...copies, 'return;'];
}

function inlineBody({ operation, transfer, result, parameters }: CatalogueEntry): string[] | undefined {
  if (operation) return inlineOperation(operation);
  if (transfer) return inlineTransfer(transfer, result?.cName);
  return [`return (${result?.cName})(__lw_s32x4){${parameters.map(({ name }) => `__${name}`)}};`];
}

function unavailable(name: string, reason: string): string {
  return `__attribute__((__unavailable__("${reason}"))) int ${name}();`;
}

/** The fast path, where there is one, and then the call that handles everything and reports mistakes. */
function definitionOf(entry: CatalogueEntry, number: number, missing?: Feature): string {
  const { name, parameters, result } = entry;
  const declarations = parameters.map((parameter) => declarationOf(parameter, !result));
  const prototype = `${result?.cName ?? 'void'} ${name}(${declarations.join(', ')})`;
  if (missing)
    return `__attribute__((__unavailable__("it needs the feature '${missing}', which ${FEATURES[missing]} has"))) ${prototype};`;

  const checks = rangeChecks(entry);
  const diagnoses = checks.map(
    ({ isWrong, message }) => ` __attribute__((__diagnose_if__(${isWrong}, "${message}", "error")))`,
  );
  const body = inlineBody(entry);
  const fast = body && [
    'do {',
    ...checks.map(({ isWrong }) => `if (${isWrong}) break;`),
    ...body,
    '} while (0);',
  ];
  const members = [...declarations, ...(result ? [`${result.cName} __result`] : [])].map(
    (member) => `${member};`,
  );
  const slow = [
    `struct __attribute__((__packed__)) { ${members.join(' ')} } __call = { ${parameters.map((it) => `__${it.name}`)} };`,
    `${REFERENCE_IMPORT}(${number}, __lw_fcr, &__call);`,
    result ? 'return __call.__result;' : '',
  ];
  const neverFails = body && checks.length === 0 && !body.some((statement) => statement.endsWith('break;'));
  const usual = (neverFails ? body : [...(fast ?? []), ...slow]).join(' ');
  const start = `__LW_INLINE ${prototype}${diagnoses.join('')} {`;
  if (!body || !entry.operation) return `${start} ${usual} }`;
  // Only the reference semantics can tell a numerics report what happens.
  return [start, '#ifdef __LANEWISE_NUMERICS__', slow.join(' '), '#else', usual, '#endif', '}'].join('\n');
}

/** The text of `csky_vdsp.h` for a core with these features, with all its intrinsics or `only` some. */
export function vdspHeader(features: ReadonlySet<Feature>, only?: ReadonlySet<string>): string {
  const functions = [...catalogue().values()].flatMap((entry, number) => {
    const { name, feature } = entry;
    if (!feature || (only && !only.has(name))) return [];
    return definitionOf(entry, number, features.has(feature) ? undefined : feature);
  });
  const wrongNames = [...misprints()].map(([printed, right]) =>
    unavailable(printed, `it is the manual's misprint for '${right}'`),
  );
  return [
    '#pragma once',
    '#pragma clang system_header',
    // A misspelt intrinsic would otherwise be taken for a function that returns int.
    '#pragma clang diagnostic error "-Wimplicit-function-declaration"',
    '#include <stdint.h>',
    ...typeDefinitions(),
    '#ifdef __cplusplus\nextern "C" {\n#endif',
    SUPPORT,
    ...functions,
    ...wrongNames,
    '#ifdef __cplusplus\n}\n#endif\n',
  ].join('\n');
}
