import { choiceOption, integerOption, type Options, switchOption } from '@lanewise/toolkit/isa';

export interface Config {
  /** `v0.6` is the manual. `tools` is what its author's assembler and emulator do. */
  readonly profile: 'v0.6' | 'tools';
  /** The lanes in a vector register. */
  readonly vlen: number;
  /** The rows in each bank. By default 16, or twice `vlen` if that is more. */
  readonly rows: number | undefined;
  /** The columns in each bank, with the same default. */
  readonly cols: number | undefined;
  /** Rounds an immediate such as 0.1 to the nearest value that fits, where it would be an error. */
  readonly round: boolean;
}

/** Coordinates and lengths are 16-bit fields. */
const LONGEST_LINE = 2 ** 16;

function bankSide(lines: string): Options<Config>['rows'] {
  const description = `the ${lines} in each bank (default: 16, or twice vlen if that is more)`;
  return {
    ...integerOption(1, LONGEST_LINE, { description, placeholder: 'count', default: 1 }),
    default: undefined,
  };
}

export const OPTIONS: Options<Config> = {
  profile: choiceOption(['v0.6', 'tools'], {
    description: "v0.6 for the manual, or tools for its author's assembler and emulator",
    placeholder: 'name',
    default: 'v0.6',
  }),
  vlen: integerOption(1, LONGEST_LINE, {
    description: 'the lanes in a vector',
    placeholder: 'lanes',
    default: 8,
  }),
  rows: bankSide('rows'),
  cols: bankSide('columns'),
  round: switchOption('round an immediate that does not fit, such as 0.1, to the nearest that does'),
};
