import { target } from '@lanewise/rvv-ext';
import type { Config } from '../cases.ts';
import type { MachineVariant, TargetFacts } from './facts.ts';
import { smallTensors } from './rvv-ext-tensors.ts';
import {
  ALL_BUT_INTEGER_GEMM,
  integerGemms,
  kernelsIn,
  NO_FLOATS,
  Q15_WORKLOADS,
  WITHOUT_FIXED_POINT,
} from './shared.ts';

const ZVW = { isa: 'rv32gcv_zvw' };
const VXRM = ['rnu', 'rne', 'rdn', 'rod'];
const MULSFT_15 = 15 << 3;
/** Tail and mask undisturbed, since agnostic lanes may differ between correct implementations. */
const vtype = (sewCode: number, lmulCode = 0): number => (sewCode << 3) | lmulCode;
const NARROW_ACCUMULATORS = 'its accumulators are read out no wider than their inputs';

const withIsa = (isa: string, configs: Config[]): Config[] => configs.map((config) => ({ isa, ...config }));

function vector(sew: number, asm: string, inputs: MachineVariant['inputs']): MachineVariant {
  return { asm, inputs, result: 'v8', set: { vtype: vtype(Math.log2(sew / 8)), vl: 1 } };
}

function inEachRoundingMode(variant: MachineVariant): MachineVariant[] {
  const [mnemonic] = variant.asm.split(' ');
  return VXRM.map((name, vxrm) => ({
    ...variant,
    label: `${mnemonic}, ${name}`,
    set: { ...variant.set, vxrm },
  }));
}

function zvw(variant: MachineVariant): MachineVariant {
  return { ...variant, config: ZVW, set: { ...variant.set, vcsr: MULSFT_15 } };
}

const AB = { v2: 'a', v4: 'b' };
const X = { v2: 'x' };

export const facts: TargetFacts = {
  machine: {
    target,
    configs: [
      { isa: 'rv64gcv_zfh_zba_zbb_zbs_zvfh' },
      ZVW,
      ...['rv64gcv_xmatrix_xime_xtensor', 'rv64gc_xtheadc', 'rv32gcb_zfh_xtheadc'].map((isa) => ({ isa })),
    ],
    data: /^(x|f|v|tr|acc)\d+$/,
    addresses: /^x/,
    structures: (random, { isa }) => (String(isa).includes('xtensor') ? smallTensors(random) : {}),
    controls(random, { isa, vlen }) {
      const [base] = String(isa).split('_');
      const modes: Record<string, number> = /[gf]/.test(base) ? { frm: random.below(5), fflags: 0 } : {};
      if (!base.slice(2).includes('v')) return modes;
      const [sewCode, lmulCode] = [random.below(4), random.pick([0, 0, 1, 2])];
      const vlmax = (Number(vlen ?? 128) >> (3 + sewCode)) << lmulCode;
      const vl = random.pick([vlmax, 1 + random.below(vlmax)]);
      const tiles = {
        mtype: random.pick([0b1000, 1, 2]),
        tile_m: 1 + random.below(4),
        tile_k: 1 + random.below(4),
        tile_n: 1 + random.below(4),
      };
      const vectors = { vtype: vtype(sewCode, lmulCode), vl, vxrm: random.below(4), vxsat: 0 };
      return { ...modes, ...vectors, ...(String(isa).includes('xmatrix') && tiles) };
    },
  },

  backends: [
    {
      name: 'rvv',
      configs: [{ vlen: 128 }, { isa: 'rv32gcv', vlen: 256 }, { vlen: 1024 }],
      kernels: { ...integerGemms('rvv/gemm-int8.s'), ...kernelsIn('rvv', ALL_BUT_INTEGER_GEMM) },
    },
    {
      name: 'zvw',
      configs: withIsa(ZVW.isa, [{ vlen: 128 }, { vlen: 1024 }]),
      kernels: {
        ...kernelsIn('zvw', ['requantise', ...Q15_WORKLOADS]),
        'gemm-s8': NARROW_ACCUMULATORS,
        'gemm-u8s8': NARROW_ACCUMULATORS,
        conv3x3: NARROW_ACCUMULATORS,
        'gemm-f32': NO_FLOATS,
      },
    },
    {
      name: 'xmatrix',
      configs: withIsa('rv64gcv_xmatrix', [
        { mlen: 128, rlen: 64 },
        { mlen: 512, rlen: 128 },
        { mlen: 4096, rlen: 256 },
      ]),
      kernels: {
        ...kernelsIn('xmatrix', ['gemm-s8', 'conv3x3', 'gemm-f32']),
        ...WITHOUT_FIXED_POINT,
        'gemm-u8s8': 'it multiplies only signed integers',
      },
    },
    {
      name: 'xime',
      configs: withIsa('rv64gcv_xime', [
        { vlen: 128, lambda: 2 },
        { vlen: 512, lambda: 2 },
        { vlen: 1024, lambda: 4 },
      ]),
      kernels: {
        ...integerGemms('xime/gemm-int8.s'),
        ...kernelsIn('xime', ['conv3x3', 'gemm-f32']),
        ...WITHOUT_FIXED_POINT,
      },
    },
    {
      name: 'xtensor',
      configs: [{ isa: 'rv64gcv_xtensor' }],
      kernels: { ...integerGemms('xtensor/gemm-int8.s'), ...kernelsIn('xtensor', ALL_BUT_INTEGER_GEMM) },
    },
  ],

  variants: {
    'q15-multiply': [
      ...inEachRoundingMode(vector(16, 'vsmul.vv v8, v2, v4', AB)),
      zvw(vector(16, 'vdsmul.vv v8, v2, v4', AB)),
    ],
    'rounding-shift': inEachRoundingMode(vector(16, 'vssra.vi v8, v2, 2', X)),
    'saturating-narrow': [vector(8, 'vnclipu.wi v8, v2, 0', X), vector(8, 'vnsrl.wi v8, v2, 0', X)],
    'complex-multiply': [zvw(vector(32, 'vdscmul.vv v8, v2, v4', { v2: 'ar ai', v4: 'br bi' }))],
    'dot-accumulate': [
      vector(16, 'vwmacc.vv v8, v1, v3\nvwmacc.vv v8, v2, v4', {
        v8: 'sum',
        v1: 'a0',
        v2: 'a1',
        v3: 'b0',
        v4: 'b1',
      }),
    ],
    'float-to-int': [vector(32, 'vfcvt.rtz.x.f.v v8, v2', X), vector(32, 'vfcvt.x.f.v v8, v2', X)],
    nan: [vector(32, 'vfadd.vv v8, v2, v4', AB)],
    subnormal: [vector(32, 'vfmul.vv v8, v2, v4', AB)],
  },
};
