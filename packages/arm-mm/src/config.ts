import { choiceOption, listOption, type Options } from '@lanewise/toolkit/isa';

/** Optional features, named as in a compiler's `-march`, each with the features that it builds on. */
const PREREQUISITES = {
  crc: [],
  lse: [],
  rcpc: [],
  flagm: [],
  rdm: [],
  fp16: [],
  fp16fml: ['fp16'],
  fcma: [],
  jscvt: [],
  frintts: [],
  dotprod: [],
  i8mm: [],
  bf16: [],
  ebf16: ['bf16'],
  sve: [],
  sve2: ['sve'],
  sve2p1: ['sve2'],
  f32mm: ['sve'],
  f64mm: ['sve'],
  sme: [],
  'sme-i16i64': ['sme'],
  'sme-f64f64': ['sme'],
  sme2: ['sme'],
  sme2p1: ['sme2'],
  'sme-mop4': ['sme2'],
} as const;

export type Feature = keyof typeof PREREQUISITES;

const FEATURES = Object.keys(PREREQUISITES) as Feature[];

export interface Config {
  /** The SVE vector length, in bits. */
  readonly vl: number;
  /** The streaming vector length, in bits. ZA is this many bits on a side. */
  readonly svl: number;
  /** Features to switch off. Those that build on them go too. */
  readonly without: readonly Feature[];
}

const VECTOR_LENGTHS: readonly number[] = [128, 256, 512, 1024, 2048];

export const OPTIONS: Options<Config> = {
  vl: choiceOption(VECTOR_LENGTHS, {
    description: 'the SVE vector length',
    placeholder: 'bits',
    default: 128,
  }),
  svl: choiceOption(VECTOR_LENGTHS, {
    description: 'the streaming (SME) vector length',
    placeholder: 'bits',
    default: 512,
  }),
  without: listOption(FEATURES, {
    description: `features to switch off: ${FEATURES.join(', ')}`,
    placeholder: 'features',
    default: [],
  }),
};

export function enabledFeatures({ without }: Config): ReadonlySet<Feature> {
  const isEnabled = (feature: Feature): boolean => {
    const prerequisites: readonly Feature[] = PREREQUISITES[feature];
    return !without.includes(feature) && prerequisites.every(isEnabled);
  };
  return new Set(FEATURES.filter(isEnabled));
}
