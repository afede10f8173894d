import type { Config, Views } from '../project.ts';

export interface Example {
  /** Stored edits are found by it, so it must not change. */
  readonly name: string;
  readonly title: string;
  /** The text of each file by its name, in the order of the tabs. */
  readonly files: Readonly<Record<string, string>>;
  readonly config?: Config;
  readonly views?: Views;
}

/** The views of the `mix` example, which several targets have. */
export const MIX_VIEWS: Views = {
  'Vector registers': { type: 'i16' },
  voice: { type: 'i16' },
  music: { type: 'i16' },
  mixed: { type: 'i16' },
};
