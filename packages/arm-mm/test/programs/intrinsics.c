// SVE and SVE2 intrinsics on random vectors and predicates. Each prints a hash of its result.
#include <arm_sve.h>
#include <stdio.h>

enum { MOST_BYTES = 256 };

static _Alignas(16) uint8_t data[16 * MOST_BYTES];

__attribute__((noinline)) static void show(const char *name, svuint8_t result) {
  uint8_t bytes[MOST_BYTES];
  svst1(svptrue_b8(), bytes, result);
  uint32_t hash = 0;
  for (unsigned i = 0; i < svcntb(); i++) hash = (hash ^ bytes[i]) * 16777619;
  printf("%s %08x\n", name, hash);
}

#define VECTOR(value) show(#value, svreinterpret_u8(value))
#define PREDICATE(value) show(#value, svdup_u8_z(value, 1))
#define INTEGER(value) printf("%s %lx\n", #value, (uint64_t)(value))
#define FLOAT(value) printf("%s %a\n", #value, (double)(value))

// The nth random vector of each type.
#define ALL svptrue_b8()
#define U8(n) svld1_vnum(ALL, data, n)
#define S8(n) svreinterpret_s8(U8(n))
#define U16(n) svreinterpret_u16(U8(n))
#define S16(n) svreinterpret_s16(U8(n))
#define U32(n) svreinterpret_u32(U8(n))
#define S32(n) svreinterpret_s32(U8(n))
#define U64(n) svreinterpret_u64(U8(n))
#define S64(n) svreinterpret_s64(U8(n))
#define F16(n) svmul_x(ALL, svcvt_f16_x(ALL, S16(n)), 0x1p-12)
#define F32(n) svmul_x(ALL, svcvt_f32_x(ALL, S32(n)), 0x1p-27f)
#define F64(n) svmul_x(ALL, svcvt_f64_x(ALL, S64(n)), 0x1p-59)
#define SMALL(vector) svand_x(ALL, vector, 15)

static void predicates(svbool_t p, svbool_t q) {
  PREDICATE(svbrka_z(p, q)), PREDICATE(svbrkb_m(q, p, q)), PREDICATE(svbrkn_z(p, q, p));
  PREDICATE(svbrkpa_z(ALL, p, q)), PREDICATE(svpfirst(p, q)), PREDICATE(svpnext_b16(p, svpfalse()));
  PREDICATE(svnor_z(ALL, p, q)), PREDICATE(svrev_b32(p)), PREDICATE(svzip2_b16(p, q)), PREDICATE(svunpkhi(p));
  PREDICATE(svwhilegt_b16(data[0] & 15, 1)), PREDICATE(svwhilewr(data, data + (data[1] & 31)));
  PREDICATE(svcmplt_wide(p, S8(0), svasr_x(ALL, S64(1), 57))), PREDICATE(svacgt(p, F32(0), F32(1)));
  PREDICATE(svmatch(p, U8(0), U8(1))), PREDICATE(svnmatch(p, SMALL(U16(0)), SMALL(U16(1))));
  INTEGER(svcntp_b16(p, q)), INTEGER(svptest_last(p, q)), INTEGER(svqincp_b8((int32_t)(INT32_MAX - data[0]), p));
}

static void permutes(svbool_t p) {
  VECTOR(svcompact(p, U32(0))), VECTOR(svsplice(p, U16(0), U16(1))), VECTOR(svext(U8(0), U8(1), 11));
  VECTOR(svtbl(U8(0), U8(1))), VECTOR(svtbx(U8(0), U8(1), U8(2))), VECTOR(svtbl2(svcreate2(U8(0), U8(1)), U8(2)));
  VECTOR(svinsr(U32(0), 7)), VECTOR(svrev(U16(0))), VECTOR(svtrn2(U32(0), U32(1))), VECTOR(svdupq_lane(U8(0), 1));
  VECTOR(svclasta(p, U16(0), U16(1))), INTEGER(svlastb(p, U32(0))), VECTOR(svrevh_z(p, U64(0)));
}

static void loads(svbool_t p) {
  VECTOR(svld1sh_gather_index_s32(p, (int16_t *)data, SMALL(S32(0)))), VECTOR(svld1rq(p, (int16_t *)data));
  VECTOR(svldnt1_gather_offset(p, (uint64_t *)data, SMALL(U64(0)))), VECTOR(svget3(svld3(p, data), 2));
  svprfb(p, data, SV_PLDL1KEEP);
  svprfw_gather_index(p, data, SMALL(U32(0)), SV_PLDL2STRM);
  svsetffr();
  VECTOR(svldff1sb_s16(p, (int8_t *)data)), VECTOR(svldnf1(p, data));
  VECTOR(svldff1_gather_index(p, (uint32_t *)data, SMALL(U32(0)))), PREDICATE(svrdffr());
}

static void integers(svbool_t p) {
  VECTOR(svdot_lane(S32(0), S8(1), S8(2), 3)), VECTOR(svcdot(S32(0), S8(1), S8(2), 90));
  VECTOR(svcdot_lane(S64(0), S16(1), S16(2), 1, 180)), VECTOR(svcmla(S16(0), S16(1), S16(2), 270));
  VECTOR(svcmla_lane(S32(0), S32(1), S32(2), 1, 90)), VECTOR(svqrdcmlah(S16(0), S16(1), S16(2), 180));
  VECTOR(svqcadd(S8(0), S8(1), 90)), VECTOR(svcadd(S32(0), S32(1), 270));
  VECTOR(svqrdmulh_lane(S16(0), S16(1), 5)), VECTOR(svqrdmlah(S32(0), S32(1), S32(2)));
  VECTOR(svqdmlalbt(S32(0), S16(1), S16(2))), VECTOR(svmlslt_lane(U64(0), U32(1), U32(2), 2));
  VECTOR(svqrshl_m(p, S8(0), svasr_x(ALL, S8(1), 4))), VECTOR(svqrshrunt(U8(0), S16(1), 5));
  VECTOR(svraddhnb(U32(0), U32(1))), VECTOR(svabalt(U16(0), U8(1), U8(2))), VECTOR(svadalp_m(p, S32(0), S16(1)));
  VECTOR(svaddp_m(p, U8(0), U8(1))), VECTOR(svsqadd_m(p, U8(0), S8(1))), VECTOR(svasrd_z(p, S16(0), 3));
  VECTOR(svadclb(U32(0), U32(1), U32(2))), VECTOR(svsbclt(U64(0), U64(1), U64(2)));
  VECTOR(svxar(U32(0), U32(1), 9)), VECTOR(svbsl2n(U8(0), U8(1), U8(2))), VECTOR(sveorbt(U8(0), U8(1), U8(2)));
  VECTOR(svsli(U16(0), U16(1), 3)), VECTOR(svpmullb(U8(0), U8(1))), VECTOR(svadrw_index(U64(0), S64(1)));
  VECTOR(svhistcnt_z(p, SMALL(U32(0)), SMALL(U32(1)))), VECTOR(svhistseg(SMALL(U8(0)), SMALL(U8(1))));
  VECTOR(svrecpe_z(p, U32(0))), INTEGER(svaddv(p, S8(0))), INTEGER(svminv(p, U16(0))), INTEGER(svorv(p, U64(0)));
}

static void floats(svbool_t p) {
  VECTOR(svmla_lane(F16(0), F16(1), F16(2), 6)), VECTOR(svnmsb_m(p, F64(0), F64(1), F64(2)));
  VECTOR(svcmla_m(p, F32(0), F32(1), F32(2), 90)), VECTOR(svcmla_lane(F16(0), F16(1), F16(2), 2, 270));
  VECTOR(svcadd_m(p, F64(0), F64(1), 270)), VECTOR(svmlalt(F32(0), F16(1), F16(2)));
  VECTOR(svrecps(F32(0), svrecpe(F32(0)))), VECTOR(svrsqrte(svabs_x(ALL, F64(0)))), VECTOR(svrecpx_z(p, F16(0)));
  VECTOR(svscale_m(p, F32(0), SMALL(S32(1)))), VECTOR(svlogb_z(p, F32(0))), VECTOR(svmaxnmp_m(p, F32(0), F32(1)));
  VECTOR(svexpa(U16(0))), VECTOR(svexpa(U32(0))), VECTOR(svexpa(U64(0)));
  VECTOR(svtsmul(F32(0), U32(1))), VECTOR(svtssel(F64(0), U64(1))), VECTOR(svtmad(F32(0), F32(1), 2));
  VECTOR(svcvtnt_f16_m(F16(0), p, F32(1))), VECTOR(svcvtx_f32_z(p, F64(0))), VECTOR(svcvtlt_f64_x(ALL, F32(0)));
  FLOAT(svaddv(p, F32(0))), FLOAT(svadda(p, 1, F16(0))), FLOAT(svmaxnmv(ALL, F64(0)));
}

int main(void) {
  uint32_t seed = 1;
  for (unsigned i = 0; i < sizeof data; i++) {
    seed = seed * 1664525 + 1013904223;
    data[i] = seed >> 24;
  }
  svbool_t most = svcmpgt(ALL, U8(8), 60);
  predicates(most, svcmpgt(ALL, U8(9), 200));
  permutes(most);
  loads(most);
  integers(most);
  floats(most);
}
