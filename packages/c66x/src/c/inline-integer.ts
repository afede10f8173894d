// C for the integer intrinsics that kernels use most. A call into JavaScript would cost far more than they do.

type Bodies = Record<string, string>;

function inVectors(expression: string, load: string): string {
  return expression.replace(/\b[AB]\b/g, (name) => `${load}(${name.toLowerCase()})`);
}

/** One operation on lanes, for the intrinsic on words and for that on pairs. `A` and `B` are the arguments. */
function lanes(onWords: string | undefined, onPairs: string | undefined, expression: string): Bodies {
  return {
    ...(onWords && { [onWords]: `__c6x_word(${inVectors(expression, '__c6x_w')})` }),
    ...(onPairs && { [onPairs]: `__c6x_pair(${inVectors(expression, '__c6x_v')})` }),
  };
}

/** The same where the result is twice as wide. */
function widening(onWords: string | undefined, onPairs: string | undefined, expression: string): Bodies {
  return {
    ...(onWords && { [onWords]: `__c6x_pair(${inVectors(expression, '__c6x_w')})` }),
    ...(onPairs && { [onPairs]: `__c6x_quad(${inVectors(expression, '__c6x_v')})` }),
  };
}

/** A pair intrinsic that is its word intrinsic twice. */
function twice(onWords: string): string {
  return `_itoll(${onWords}(_hill(a), _hill(b)), ${onWords}(_loll(a), _loll(b)))`;
}

const HALVES: Readonly<Record<string, string>> = {
  sl: '(short)#',
  ul: '(unsigned short)#',
  sh: '((int)# >> 16)',
  uh: '((unsigned)# >> 16)',
};

const HALF_PRODUCTS = {
  mpy: 'sl sl',
  mpysu: 'sl ul',
  mpyus: 'ul sl',
  mpyu: 'ul ul',
  mpyh: 'sh sh',
  mpyhsu: 'sh uh',
  mpyhus: 'uh sh',
  mpyhu: 'uh uh',
  mpyhl: 'sh sl',
  mpyhslu: 'sh ul',
  mpyhuls: 'uh sl',
  mpyhlu: 'uh ul',
  mpylh: 'sl sh',
  mpylshu: 'sl uh',
  mpyluhs: 'ul sh',
  mpylhu: 'ul uh',
};

function each<Item>(items: readonly Item[], entry: (item: Item) => [string, string]): Bodies {
  return Object.fromEntries(items.map(entry));
}

/** These only move bits about. */
export const REGROUPING: Bodies = {
  _itof: '__c6x_as(float, a)',
  _ftoi: '__c6x_as(unsigned, a)',
  _itoll: '(long long)((unsigned long long)a << 32 | b)',
  _loll: '(unsigned)a',
  _hill: '(unsigned)(a >> 32)',
  _itod: '_lltod(_itoll(a, b))',
  _lo: '_loll(_dtoll(a))',
  _hi: '_hill(_dtoll(a))',
  ...each(['_dtoll', '_f2toll'], (name) => [name, '__c6x_as(long long, a)']),
  ...each(['_lltod', '_lltof2'], (name) => [name, '__c6x_as(double, a)']),
  ...each(['_ftod', '_ftof2', '_fdmv', '_fdmv_f2', '_fdmvd', '_fdmvd_f2'], (name) => [
    name,
    '_itod(_ftoi(a), _ftoi(b))',
  ]),
  ...each(['_lof', '_lof2'], (name) => [name, '_itof(_lo(a))']),
  ...each(['_hif', '_hif2'], (name) => [name, '_itof(_hi(a))']),
  ...each(['_dtol', '_f2tol'], (name) => [name, '(__int40_t)_dtoll(a)']),
  ...each(['_ltod', '_ltof2'], (name) => [name, '_lltod((uint40_t)a)']),
  ...each(['_dmv', '_dmvd'], (name) => [name, '_itoll(a, b)']),
  _mvd: 'a',
  _ito128: '__c6x_quad(wasm_i32x4_make(d, c, b, a))',
  _fto128: '_ito128(_ftoi(a), _ftoi(b), _ftoi(c), _ftoi(d))',
  _llto128: '__c6x_quad(wasm_i64x2_make(b, a))',
  ...each(['_dto128', '_f2to128'], (name) => [name, '_llto128(_dtoll(a), _dtoll(b))']),
  _dup32_128: '_ito128(a, a, a, a)',
  _lo128: '__c6x_pair(a.__lanes)',
  _hi128: 'wasm_i64x2_extract_lane(a.__lanes, 1)',
  ...each(['_lod128', '_lof2_128'], (name) => [name, '_lltod(_lo128(a))']),
  ...each(['_hid128', '_hif2_128'], (name) => [name, '_lltod(_hi128(a))']),
  _get32_128: 'if (b < 4) return a.__lanes[b]; REFERENCE',
  _get32f_128: '_itof(_get32_128(a, b))',
};

const ARITHMETIC: Bodies = {
  ...lanes('_add2', '_dadd2', 'wasm_i16x8_add(A, B)'),
  ...lanes('_sub2', '_dsub2', 'wasm_i16x8_sub(A, B)'),
  ...lanes('_sadd2', '_dsadd2', 'wasm_i16x8_add_sat(A, B)'),
  ...lanes('_ssub2', '_dssub2', 'wasm_i16x8_sub_sat(A, B)'),
  ...lanes('_max2', '_dmax2', 'wasm_i16x8_max(A, B)'),
  ...lanes('_min2', '_dmin2', 'wasm_i16x8_min(A, B)'),
  ...lanes('_maxu4', '_dmaxu4', 'wasm_u8x16_max(A, B)'),
  ...lanes('_minu4', '_dminu4', 'wasm_u8x16_min(A, B)'),
  ...lanes('_avgu4', '_davgu4', 'wasm_u8x16_avgr(A, B)'),
  ...lanes('_avg2', '_davg2', 'wasm_i16x8_sub(A | B, wasm_i16x8_shr(A ^ B, 1))'),
  ...lanes('_add4', undefined, 'wasm_i8x16_add(A, B)'),
  ...lanes('_sub4', undefined, 'wasm_i8x16_sub(A, B)'),
  ...lanes('_saddu4', undefined, 'wasm_u8x16_add_sat(A, B)'),
  ...lanes('_subabs4', undefined, 'wasm_u8x16_sub_sat(A, B) | wasm_u8x16_sub_sat(B, A)'),
  ...lanes('_abs2', undefined, 'wasm_i16x8_max(A, __c6x_negate(A))'),
  ...lanes(undefined, '_dadd', 'wasm_i32x4_add(A, B)'),
  ...lanes(undefined, '_dsub', 'wasm_i32x4_sub(A, B)'),
  ...lanes(undefined, '_dapys2', 'wasm_v128_bitselect(__c6x_negate(B), B, wasm_i16x8_shr(A, 15))'),
  _sadd: '__c6x_clamp((long long)a + b, 32)',
  _ssub: '__c6x_clamp((long long)a - b, 32)',
  _lsadd: '__c6x_clamp((long long)a + b, 40)',
  _lssub: '__c6x_clamp((long long)a - b, 40)',
  _sat: '__c6x_clamp(a, 32)',
  _dsadd: twice('_sadd'),
  _dssub: twice('_ssub'),
  _addsub: '_itoll(a + b, a - b)',
  _addsub2: '_itoll(_add2(a, b), _sub2(a, b))',
  _saddsub: '_itoll(_sadd(a, b), _ssub(a, b))',
  _saddsub2: '_itoll(_sadd2(a, b), _ssub2(a, b))',
  _abs: 'a == -0x7fffffff - 1 ? 0x7fffffff : a < 0 ? -a : a',
  _norm: '__builtin_clrsb(a)',
  _subc: 'a >= b ? (a - b) << 1 | 1 : a << 1',
};

const BITS: Bodies = {
  _ext: '(int)((unsigned)a << (b & 31)) >> (c & 31)',
  _extu: 'a << (b & 31) >> (c & 31)',
  _set: 'a | __c6x_field(b, c)',
  _clr: 'a & ~__c6x_field(b, c)',
  ...each(['_ext', '_extu', '_set', '_clr'], (name) => [`${name}r`, `${name}(a, b >> 5, b)`]),
  _lmbd: '__builtin_clzg(a & 1 ? b : ~b, 32)',
  _bitr: '__builtin_bitreverse32(a)',
  _rotl: '__builtin_rotateleft32(a, b)',
  _sshl: '__c6x_clamp((long long)a << (b & 32 ? 32 : b & 31), 32)',
  _sshvl: '__c6x_shift(a, b)',
  _sshvr: '__c6x_shift(a, b < -31 ? 31 : -b)',
  ...lanes('_shr2', '_dshr2', 'wasm_i16x8_shr(A, b & 16 ? 15 : b)'),
  ...lanes('_shru2', '_dshru2', 'b & 16 ? __c6x_w(0) : wasm_u16x8_shr(A, b)'),
  ...lanes('_shl2', '_dshl2', 'b & 16 ? __c6x_w(0) : wasm_i16x8_shl(A, b)'),
  ...lanes(undefined, '_dshr', 'wasm_i32x4_shr(A, b & 32 ? 31 : b)'),
  ...lanes(undefined, '_dshru', 'b & 32 ? __c6x_w(0) : wasm_u32x4_shr(A, b)'),
  ...lanes(undefined, '_dshl', 'b & 32 ? __c6x_w(0) : wasm_i32x4_shl(A, b)'),
  _cmpeq2: 'wasm_i16x8_bitmask(wasm_i16x8_eq(__c6x_w(a), __c6x_w(b))) & 3',
  _cmpgt2: 'wasm_i16x8_bitmask(wasm_i16x8_gt(__c6x_w(a), __c6x_w(b)))',
  _cmpeq4: 'wasm_i8x16_bitmask(wasm_i8x16_eq(__c6x_w(a), __c6x_w(b))) & 15',
  _cmpgtu4: 'wasm_i8x16_bitmask(wasm_u8x16_gt(__c6x_w(a), __c6x_w(b)))',
  _xpnd2: '((a & 1) | (a & 2) << 15) * 0xffffu',
  _xpnd4: '((a & 1) | (a & 2) << 7 | (a & 4) << 14 | (a & 8) << 21) * 0xffu',
};

const PACKING: Bodies = {
  _pack2: 'a << 16 | (b & 0xffff)',
  _packh2: '(a & 0xffff0000) | b >> 16',
  _packhl2: '(a & 0xffff0000) | (b & 0xffff)',
  _packlh2: 'a << 16 | b >> 16',
  _packl4: '(a & 0xff0000) << 8 | (a & 0xff) << 16 | (b & 0xff0000) >> 8 | (b & 0xff)',
  _packh4: '_packl4(a >> 8, b >> 8)',
  _dpackl2: twice('_pack2'),
  ...each(['packh2', 'packhl2', 'packlh2', 'packl4', 'packh4'], (name) => [`_d${name}`, twice(`_${name}`)]),
  _dpack2: '_itoll(_packh2(a, b), _pack2(a, b))',
  _dpackx2: '_itoll(_packlh2(b, a), _packlh2(a, b))',
  _swap2: '_packlh2(a, a)',
  _swap4: '_swap2(__builtin_bswap32(a))',
  _shlmb: 'b << 8 | a >> 24',
  _shrmb: 'b >> 8 | a << 24',
  _unpklu4: '(a & 0xff) | (a & 0xff00) << 8',
  _unpkhu4: '_unpklu4(a >> 16)',
  ...widening('_unpkbu4', undefined, 'wasm_u16x8_extend_low_u8x16(A)'),
  ...widening('_unpkh2', undefined, 'wasm_i32x4_extend_low_i16x8(A)'),
  ...widening('_unpkhu2', undefined, 'wasm_u32x4_extend_low_u16x8(A)'),
  _spack2: '__c6x_word(wasm_i16x8_narrow_i32x4(__c6x_v(_itoll(a, b)), __c6x_w(0)))',
  _spacku4: '__c6x_word(wasm_u8x16_narrow_i16x8(__c6x_v(_itoll(a, b)), __c6x_w(0)))',
  _dspacku4: '__c6x_pair(wasm_u8x16_narrow_i16x8(wasm_i64x2_make(a, b), __c6x_w(0)))',
  _rpack2: '__c6x_word(__c6x_narrow(__c6x_v(_itoll((int)a >> 15, (int)b >> 15))))',
};

const PRODUCTS: Bodies = {
  ...each(Object.entries(HALF_PRODUCTS), ([name, halves]) => {
    const [first, second] = halves.split(' ').map((half, index) => HALVES[half].replace('#', 'ab'[index]));
    return [`_${name}`, `(unsigned)${first} * (unsigned)${second}`];
  }),
  ...each(['mpy', 'mpyh', 'mpyhl', 'mpylh'], (name) => [
    `_s${name}`,
    `__c6x_clamp(2ll * _${name}(a, b), 32)`,
  ]),
  _mpy32: 'a * b',
  ...each(['_mpy32ll', '_mpy32su', '_mpy32us', '_mpyidll'], (name) => [name, '(long long)a * b']),
  _mpy32u: '(unsigned long long)a * b',
  _smpy32: '__c6x_clamp(_mpy32ll(a, b) >> 31, 32)',
  _mpylill: '(long long)(short)a * b',
  _mpyhill: '(long long)(a >> 16) * b',
  _mpylir: '(_mpylill(a, b) + 0x4000) >> 15',
  _mpyhir: '(_mpyhill(a, b) + 0x4000) >> 15',
  _mpy2ir:
    '_itoll(__c6x_clamp((_mpyhill(a, b) + 0x4000) >> 15, 32), __c6x_clamp((_mpylill(a, b) + 0x4000) >> 15, 32))',
  _qmpy32: '__c6x_quad(wasm_i32x4_mul(a.__lanes, b.__lanes))',
  ...widening('_mpy2ll', '_dmpy2', 'wasm_i32x4_extmul_low_i16x8(A, B)'),
  ...widening('_mpyu2', '_dmpyu2', 'wasm_u32x4_extmul_low_u16x8(A, B)'),
  ...widening('_smpy2ll', '_dsmpy2', '__c6x_unwrap(wasm_i32x4_shl(wasm_i32x4_extmul_low_i16x8(A, B), 1))'),
  ...widening('_mpyu4ll', '_dmpyu4', 'wasm_u16x8_extmul_low_u8x16(A, B)'),
  ...widening(
    '_mpysu4ll',
    '_dmpysu4',
    'wasm_i16x8_mul(wasm_i16x8_extend_low_i8x16(A), wasm_u16x8_extend_low_u8x16(B))',
  ),
  ...each(['_mpy2', '_smpy2', '_mpyhi', '_mpyli', '_mpyu4', '_mpysu4'], (name) => [
    name,
    `_lltod(${name}ll(a, b))`,
  ]),

  _dotp2: '_mpyh(a, b) + _mpy(a, b)',
  _dotpn2: '_mpyh(a, b) - _mpy(a, b)',
  _ldotp2: '(long long)_mpyh(a, b) + _mpy(a, b)',
  _dotprsu2: '((long long)_mpyhsu(a, b) + _mpysu(a, b) + 0x8000) >> 16',
  _dotpnrsu2: '((long long)_mpyhsu(a, b) - _mpysu(a, b) + 0x8000) >> 16',
  _dotp4hll: '(long long)_ldotp2(_hill(a), _hill(b)) + _ldotp2(_loll(a), _loll(b))',
  _dotp4h: '__c6x_clamp(_dotp4hll(a, b), 32)',
  _ddotp4h: '_itoll(_dotp4h(_hi128(a), _hi128(b)), _dotp4h(_lo128(a), _lo128(b)))',
  _dotpu4: '__c6x_byte_dot(wasm_u16x8_extend_low_u8x16(__c6x_w(a)), __c6x_w(b))',
  _dotpsu4: '__c6x_byte_dot(wasm_i16x8_extend_low_i8x16(__c6x_w(a)), __c6x_w(b))',
  _ddotp4: '__c6x_pair(wasm_i32x4_dot_i16x8(wasm_i32x4_splat(a), wasm_i16x8_extend_low_i8x16(__c6x_w(b))))',
  _ddotpl2: '__c6x_pair(__c6x_unwrap(__c6x_slide(a, b)))',
  _ddotph2: '_ddotpl2(a >> 16, b)',
  _ddotpl2r: '__c6x_word(__c6x_round(__c6x_slide(a, b), 16))',
  _ddotph2r: '_ddotpl2r(a >> 16, b)',

  ...widening('_cmpy', '_dcmpy', '__c6x_unwrap(__c6x_complex(A, B, 0))'),
  ...widening(undefined, '_dccmpy', '__c6x_unwrap(__c6x_complex(A, B, 1))'),
  ...lanes('_cmpyr', undefined, '__c6x_round(__c6x_complex(A, B, 0), 16)'),
  ...lanes('_cmpyr1', '_dcmpyr1', '__c6x_round(__c6x_complex(A, B, 0), 15)'),
  ...lanes(undefined, '_dccmpyr1', '__c6x_round(__c6x_complex(A, B, 1), 15)'),
  ...lanes('_crot90', '_dcrot90', 'wasm_i16x8_shuffle(A, __c6x_negate(A), 1, 8, 3, 10, 5, 12, 7, 14)'),
  ...lanes('_crot270', '_dcrot270', 'wasm_i16x8_shuffle(A, __c6x_negate(A), 9, 0, 11, 2, 13, 4, 15, 6)'),
  _cmatmpy: '__c6x_matrix(a, b, 0)',
  _ccmatmpy: '__c6x_matrix(a, b, 1)',
  _cmatmpyr1: '__c6x_matrix_rounded(a, b, 0)',
  _ccmatmpyr1: '__c6x_matrix_rounded(a, b, 1)',
};

const SWAPPED = {
  _cmplt2: '_cmpgt2',
  _cmpltu4: '_cmpgtu4',
  _dotpnrus2: '_dotpnrsu2',
  _dotprus2: '_dotprsu2',
  _dotpus4: '_dotpsu4',
  _mpyihll: '_mpyhill',
  _mpyihr: '_mpyhir',
  _mpyilll: '_mpylill',
  _mpyilr: '_mpylir',
  _mpyus4ll: '_mpysu4ll',
};

/** By intrinsic. The parameters are `a`, `b`, `c` and `d`. */
export const INTEGER_BODIES: Readonly<Bodies> = {
  ...REGROUPING,
  ...ARITHMETIC,
  ...BITS,
  ...PACKING,
  ...PRODUCTS,
  ...each(Object.entries(SWAPPED), ([name, original]) => [name, `${original}(b, a)`]),
};
