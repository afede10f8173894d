// The C functions that the inline integer intrinsics share.

export const INTEGER_HELPERS = `
__C6X v128_t __c6x_v(long long bits) { return wasm_i64x2_make(bits, 0); }
__C6X v128_t __c6x_w(unsigned bits) { return wasm_i32x4_make(bits, 0, 0, 0); }
__C6X int __c6x_word(v128_t lanes) { return wasm_i32x4_extract_lane(lanes, 0); }
__C6X long long __c6x_pair(v128_t lanes) { return wasm_i64x2_extract_lane(lanes, 0); }
__C6X __x128_t __c6x_quad(v128_t lanes) { __x128_t quad = { lanes }; return quad; }
__C6X void __c6x_note(int saturated) { if (saturated) CSR = CSR | 0x200; }

__C6X long long __c6x_clamp(long long exact, int bits) {
  long long most = (1ll << (bits - 1)) - 1;
  if (exact <= most && exact >= ~most) return exact;
  __c6x_note(1);
  return exact < 0 ? ~most : most;
}

/* For words that can be the lowest only by wrapping from one past the highest. */
__C6X v128_t __c6x_unwrap(v128_t words) {
  v128_t wrapped = wasm_i32x4_eq(words, wasm_i32x4_splat(0x80000000));
  __c6x_note(wasm_v128_any_true(wrapped));
  return words ^ wrapped;
}

__C6X v128_t __c6x_narrow(v128_t words) {
  v128_t halves = wasm_i16x8_narrow_i32x4(words, words);
  __c6x_note(wasm_v128_any_true(wasm_i32x4_extend_low_i16x8(halves) ^ words));
  return halves;
}

/* Less the rounding constant, a sum of two products fits in a word even if it wrapped. */
__C6X v128_t __c6x_round(v128_t sums, int dropped) {
  v128_t lowered = wasm_i32x4_sub(sums, wasm_i32x4_splat(1 << (dropped - 1)));
  return __c6x_narrow(wasm_i32x4_add(wasm_i32x4_shr(lowered, dropped), wasm_i32x4_splat(1)));
}

/* The low two complex numbers of a, times those of b or their conjugates. x * -y is x * ~y + x. */
__C6X v128_t __c6x_complex(v128_t a, v128_t b, int conjugates) {
  v128_t left = wasm_i32x4_shuffle(a, a, 0, 0, 1, 1);
  v128_t right = wasm_i16x8_shuffle(b, b, 1, 0, 0, 1, 3, 2, 2, 3);
  int negated = conjugates ? 16 : 32;
  v128_t sums = wasm_i32x4_dot_i16x8(left, right ^ wasm_i64x2_splat(0xffffll << negated));
  return wasm_i32x4_add(sums, wasm_i32x4_dot_i16x8(left, wasm_i64x2_splat(1ll << negated)));
}

__C6X v128_t __c6x_matrix_row(long long row, __x128_t matrix, int lower, int conjugates) {
  v128_t numbers = lower ? wasm_i64x2_shuffle(matrix.__lanes, matrix.__lanes, 1, 1) : matrix.__lanes;
  return __c6x_complex(numbers, wasm_i32x4_splat(row >> (32 * lower)), conjugates);
}

/* Half of p + q, rounded down, less the bias, which also undoes any wrapping. */
__C6X v128_t __c6x_mean(v128_t p, v128_t q, int bias) {
  p = wasm_i32x4_sub(p, wasm_i32x4_splat(bias));
  q = wasm_i32x4_sub(q, wasm_i32x4_splat(bias));
  return wasm_i32x4_add(p & q, wasm_i32x4_shr(p ^ q, 1));
}

__C6X long long __c6x_matrix_rounded(long long row, __x128_t matrix, int conjugates) {
  v128_t mean = __c6x_mean(__c6x_matrix_row(row, matrix, 0, conjugates), __c6x_matrix_row(row, matrix, 1, conjugates), 0x2000);
  return __c6x_pair(__c6x_narrow(wasm_i32x4_add(wasm_i32x4_shr(mean, 14), wasm_i32x4_splat(1))));
}

__C6X __x128_t __c6x_matrix(long long row, __x128_t matrix, int conjugates) {
  v128_t p = __c6x_matrix_row(row, matrix, 0, conjugates), q = __c6x_matrix_row(row, matrix, 1, conjugates);
  v128_t mean = __c6x_mean(p, q, 1);
  v128_t overflows = wasm_i32x4_ge(mean, wasm_i32x4_splat(0x3fffffff)) | wasm_i32x4_lt(mean, wasm_i32x4_splat(-0x40000001));
  __c6x_note(wasm_v128_any_true(overflows));
  v128_t limit = wasm_i32x4_shr(mean, 31) ^ wasm_i32x4_splat(0x7fffffff);
  return __c6x_quad(wasm_v128_bitselect(limit, wasm_i32x4_add(p, q), overflows));
}

__C6X v128_t __c6x_slide(long long samples, unsigned taps) {
  v128_t lanes = __c6x_v(samples);
  return wasm_i32x4_dot_i16x8(wasm_i16x8_shuffle(lanes, lanes, 0, 1, 1, 2, 7, 7, 7, 7), wasm_i32x4_splat(taps));
}

__C6X int __c6x_byte_dot(v128_t a, v128_t b) {
  v128_t pairs = wasm_i32x4_dot_i16x8(a, wasm_u16x8_extend_low_u8x16(b));
  return wasm_i32x4_extract_lane(pairs, 0) + wasm_i32x4_extract_lane(pairs, 1);
}

__C6X v128_t __c6x_negate(v128_t halves) { return wasm_i16x8_sub_sat(wasm_i16x8_splat(0), halves); }
__C6X unsigned __c6x_field(unsigned low, unsigned high) { return (~0u << (low & 31)) & (~0u >> (~high & 31)); }
__C6X int __c6x_shift(int value, int left) {
  return left < 0 ? value >> (left < -31 ? 31 : -left) : __c6x_clamp((long long)value << (left > 31 ? 31 : left), 32);
}
`;
