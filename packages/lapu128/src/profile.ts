import type { Config } from './config.ts';

/** The operand classes of an R-type instruction. */
export type Mapping = 'scalar' | 'laneWise' | 'reduction' | 'broadcast';

/** Every point on which the profiles differ. docs/semantics.md explains them. */
export interface Profile {
  /** Whose mnemonics the disassembler prints. The assembler reads both. */
  readonly dialect: 'manual' | 'tools';
  /** `exact` narrows each result once. `stepwise` narrows each real product and each sum. */
  readonly arithmetic: 'exact' | 'stepwise';
  /** Bits 97:96 of an R-type word. */
  readonly mappings: Readonly<Record<Mapping, string>>;
  /** Otherwise a word with a reserved or unused bit set does not decode. */
  readonly ignoresUnusedBits: boolean;
  /** Otherwise a write to s0 or v0 is discarded. */
  readonly refusesZeroDestination: boolean;
  /** Whether the assembler refuses banks 4 to 15. Running them always traps. */
  readonly refusesMissingBank: boolean;
  readonly jumpTestsImaginary: boolean;
  /** Whether the immediate of `cscale_i` is Q32.32, or the real half of a complex immediate. */
  readonly hasWideScale: boolean;
  readonly hasComparisons: boolean;
  readonly runsVectorScale: boolean;
}

export const PROFILES: Readonly<Record<Config['profile'], Profile>> = {
  'v0.6': {
    dialect: 'manual',
    arithmetic: 'exact',
    mappings: { scalar: '00', laneWise: '01', reduction: '11', broadcast: '10' },
    ignoresUnusedBits: false,
    refusesZeroDestination: false,
    refusesMissingBank: false,
    jumpTestsImaginary: true,
    hasWideScale: true,
    hasComparisons: false,
    runsVectorScale: true,
  },
  tools: {
    dialect: 'tools',
    arithmetic: 'stepwise',
    mappings: { scalar: '00', laneWise: '01', reduction: '10', broadcast: '11' },
    ignoresUnusedBits: true,
    refusesZeroDestination: true,
    refusesMissingBank: true,
    jumpTestsImaginary: false,
    hasWideScale: false,
    hasComparisons: true,
    runsVectorScale: false,
  },
};
