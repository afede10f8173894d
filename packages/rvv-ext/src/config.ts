import { choiceOption, LanewiseError, type Option, type Options } from '@lanewise/toolkit/isa';
import type { Extension } from './define.ts';
import type { ExtensionOptions } from './extensions/index.ts';
import { CORES, type Core } from './extensions/xthead/cores.ts';
import type { Catalog } from './isa.ts';

const ABIS = ['ilp32', 'ilp32f', 'ilp32d', 'ilp32e', 'lp64', 'lp64f', 'lp64d', 'lp64e'] as const;

export type Abi = (typeof ABIS)[number];

export interface Config extends ExtensionOptions {
  /** The ISA string, such as `rv32imac` or `rv64gcv_zba`. */
  readonly isa: string;
  /** A XuanTie 900-series core, such as `e906fd` or `c920`. It takes the place of `isa`. */
  readonly cpu: Core | undefined;
  /** How `machine.call` passes arguments. The default is the loaded ELF file's, else the ISA's usual one. */
  readonly abi: Abi | undefined;
}

export const DEFAULT_ISA = 'rv64gcv_zfh_zba_zbb_zbs_zvfh';

/** The hart's own options, and those of every extension that an ISA string may name. */
export function optionsOf(catalog: Catalog, defaultIsa: string): Options<Config> {
  const options: Record<string, Option<unknown>> = {
    isa: {
      description: 'the ISA string',
      placeholder: 'string',
      default: defaultIsa,
      parse: (value) => catalog.parse(String(value)).name,
    },
    cpu: {
      ...choiceOption(Object.keys(CORES), {
        description: 'a XuanTie core, from e902 to c920, in place of an ISA string',
        placeholder: 'name',
        default: 'c910',
      }),
      default: undefined,
    },
    abi: {
      ...choiceOption(ABIS, { description: 'the calling convention', placeholder: 'name', default: 'lp64d' }),
      default: undefined,
    },
  };
  for (const extension of catalog.extensions) addOptions(options, extension);
  return options as Options<Config>;
}

function addOptions(options: Record<string, Option<unknown>>, extension: Extension): void {
  for (const [name, option] of Object.entries(extension.options ?? {})) {
    if (name in options)
      throw new LanewiseError(`the option '${name}' of '${extension.name}' is already taken`);
    options[name] = option;
  }
}
