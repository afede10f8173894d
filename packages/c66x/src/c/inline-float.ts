// C for the single-precision intrinsics. The host computes, and the reference semantics take over for
// anything that could differ or raise a new flag.

export const FLOAT_HELPERS = `
__C6X v128_t __c6x_f2(__float2_t pair) { return __c6x_v(_f2toll(pair)); }
__C6X v128_t __c6x_tiny(v128_t x) { return wasm_f32x4_le(wasm_f32x4_abs(x), wasm_f32x4_splat(__FLT_MIN__)); }
__C6X v128_t __c6x_nonzero(v128_t x) { return wasm_f32x4_ne(x, wasm_f32x4_splat(0)); }
__C6X v128_t __c6x_denormal(v128_t x) { return __c6x_tiny(x) & __c6x_nonzero(x); }
__C6X v128_t __c6x_huge(v128_t x) { return ~wasm_f32x4_le(wasm_f32x4_abs(x), wasm_f32x4_splat(__FLT_MAX__)); }

/* Once INEX is set and the mode is to nearest, rounding needs no more thought. Until then it must be exact. */
#define __c6x_plain(status, inexact) (((status) & 0x680) == 0x80 || (((status) & 0x680) == 0 && !wasm_v128_any_true(inexact)))

__C6X int __c6x_add(v128_t a, v128_t b, v128_t *result) {
  v128_t sum = *result = wasm_f32x4_add(a, b);
  if (wasm_v128_any_true(__c6x_denormal(a) | __c6x_denormal(b) | __c6x_denormal(sum) | __c6x_huge(sum))) return 0;
  return __c6x_plain(FADCR, wasm_f32x4_ne(wasm_f32x4_sub(sum, a), b) | wasm_f32x4_ne(wasm_f32x4_sub(sum, b), a));
}

__C6X v128_t __c6x_wide(v128_t x, int upper) { return wasm_f64x2_promote_low_f32x4(upper ? wasm_i64x2_shuffle(x, x, 1, 1) : x); }
__C6X v128_t __c6x_rounded(v128_t a, v128_t b, v128_t product, int upper) {
  return wasm_f64x2_ne(wasm_f64x2_mul(__c6x_wide(a, upper), __c6x_wide(b, upper)), __c6x_wide(product, upper));
}

__C6X int __c6x_multiply(v128_t a, v128_t b, v128_t *result) {
  v128_t product = *result = wasm_f32x4_mul(a, b);
  v128_t underflows = __c6x_tiny(product) & __c6x_nonzero(a) & __c6x_nonzero(b);
  if (wasm_v128_any_true(__c6x_denormal(a) | __c6x_denormal(b) | underflows | __c6x_huge(product))) return 0;
  return __c6x_plain(FMCR, __c6x_rounded(a, b, product, 0) | __c6x_rounded(a, b, product, 1));
}
`;

const PAIR = '_lltof2(__c6x_pair(result))';
const QUAD = '__c6x_quad(result)';

function guarded(operation: 'add' | 'multiply', operands: string, value: string): string {
  return `v128_t result; if (__c6x_${operation}(${operands}, &result)) return ${value}; REFERENCE`;
}

function combiningProducts(combine: string): string {
  return `__x128_t products = _cmpysp(a, b); return ${combine}(_hif2_128(products), _lof2_128(products));`;
}

export const FLOAT_BODIES: Readonly<Record<string, string>> = {
  _daddsp: guarded('add', '__c6x_f2(a), __c6x_f2(b)', PAIR),
  _dsubsp: guarded('add', '__c6x_f2(a), wasm_f32x4_neg(__c6x_f2(b))', PAIR),
  _dmpysp: guarded('multiply', '__c6x_f2(a), __c6x_f2(b)', PAIR),
  _qmpysp: guarded('multiply', 'a.__lanes, b.__lanes', QUAD),
  _cmpysp: guarded(
    'multiply',
    'wasm_i32x4_shuffle(__c6x_f2(a), wasm_f32x4_neg(__c6x_f2(a)), 0, 4, 1, 1), wasm_i32x4_shuffle(__c6x_f2(b), __c6x_f2(b), 1, 0, 0, 1)',
    QUAD,
  ),
  _complex_mpysp: combiningProducts('_daddsp'),
  _complex_conjugate_mpysp: combiningProducts('_dsubsp'),
  _fabsf: 'if (a == 0 || __builtin_isnormal(a)) return __builtin_fabsf(a); REFERENCE',
};
