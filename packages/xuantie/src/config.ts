import { didYouMean, LanewiseError, type Options, printable } from '@lanewise/toolkit/isa';

/** Optional parts of the instruction set, with the cores that have each. */
export const FEATURES = {
  mac: 'ck803r1 and later',
  bnezad: 'ck803r2 and later',
  div64: 'ck803r3 and later',
  bloop: 'a core with DSPv2 or VDSPv2',
  dsp2: 'ck803er1, ck804e or ck805e',
  vdsp2: 'ck805 or ck860v',
  vdsp2f: 'ck860fv',
  ck860: 'ck860',
} as const;

export type Feature = keyof typeof FEATURES;

export interface Config {
  /** A core as `-mcpu` names it, such as `ck804e`, `ck805` or `ck860fv`. `any` has every feature. */
  readonly cpu: string;
}

const PRODUCT_NAMES: Readonly<Record<string, string>> = {
  e803: 'ck803r3',
  e804d: 'ck804e',
  e804f: 'ck804f',
  e804df: 'ck804ef',
  i805: 'ck805',
  i805f: 'ck805f',
  c860: 'ck860f',
  c860v: 'ck860fv',
};

const CORE_NAME = /^ck(?:803e?f?h?t?(?:r[1-3])?|803se?f?t?|804e?f?h?t?|805e?f?t?|860f?v?)$/;
const EXAMPLES = [
  'any',
  'ck803',
  'ck803er3',
  'ck804',
  'ck804e',
  'ck804ef',
  'ck805',
  'ck805ef',
  'ck860',
  'ck860fv',
];

export const OPTIONS: Options<Config> = {
  cpu: {
    description:
      'the core, as for -mcpu: ck803, ck804, ck805 or ck860 with its letters, such as ck804e or ck860fv',
    placeholder: 'name',
    default: 'any',
    parse(value, name) {
      const cpu = String(value).toLowerCase();
      if (cpu === 'any' || CORE_NAME.test(cpu) || Object.hasOwn(PRODUCT_NAMES, cpu)) return cpu;
      if (/^[ecr]9\d\d/.test(cpu)) {
        throw new LanewiseError(`'${printable(cpu)}' is a RISC-V core; run it with @lanewise/rvv-ext`);
      }
      const hint = didYouMean(cpu, [...EXAMPLES, ...Object.keys(PRODUCT_NAMES)]);
      throw new LanewiseError(
        `${name} must be a core such as ${EXAMPLES.join(', ')}, not '${printable(cpu)}'${hint}`,
      );
    },
  },
};

export function enabledFeatures({ cpu }: Config): ReadonlySet<Feature> {
  const [, series, letters = '', given = '0'] =
    /^ck(\d+)([a-z]*?)(?:r(\d))?$/.exec(PRODUCT_NAMES[cpu] ?? cpu) ?? [];
  const revision = series === '803' ? Number(given) : 3;
  const dsp2 = letters.includes('e') && revision >= 1;
  const vdsp2 = series === '805' || letters.includes('v');
  const has: Record<Feature, boolean> = {
    mac: revision >= 1,
    bnezad: revision >= 2,
    div64: revision >= 3 || dsp2,
    bloop: dsp2 || vdsp2,
    dsp2,
    vdsp2,
    vdsp2f: letters === 'fv',
    ck860: series === '860',
  };
  return new Set((Object.keys(has) as Feature[]).filter((feature) => cpu === 'any' || has[feature]));
}
