import { mappedOperand } from '@lanewise/toolkit/isa';
import { defineExtension, type Extension } from '../../define.ts';
import type { MacroOperand } from '../../syntax/operands.ts';
import { zve32x } from '../v/index.ts';
import { configuration, Limits } from './configuration.ts';
import { IME_OPTIONS, type ImeLayout, type ImeOptions, layOutTiles } from './layout.ts';
import { multiplies } from './multiply.ts';
import { loadsAndStores } from './transfers.ts';

export type { ImeOptions } from './layout.ts';

/** RMUL or CMUL. The field holds its logarithm. */
function multiplierOperand(field: string): MacroOperand {
  const names = new Map(['1', '2', '4', '8'].map((name, logarithm) => [name, logarithm]));
  const operand = mappedOperand({
    encode(value, parser, at) {
      const logarithm = names.get(String(value));
      if (logarithm === undefined)
        parser.reject(`${field.toUpperCase()} must be 1, 2, 4 or 8, not ${value}`, at);
      else parser.set(field, logarithm, at);
    },
    print: (fields) => String(1 << fields[field]),
  });
  return { ...operand, macro: { field, names } };
}

/** The manual has no syntax and no encodings, so those are this project's own. Float kinds also need `f`. */
export const xime: Extension<ImeOptions, ImeLayout, Limits> = defineExtension({
  name: 'xime',
  summary: 'The Integrated Matrix Extension, Option C of May 2024',
  needs: [zve32x],
  options: IME_OPTIONS,
  layout: layOutTiles,
  state: (hart, layout) => new Limits(hart, layout),
  reset: (limits) => limits.reset(),
  registers: (limits) => limits.registers(),
  operands: () => ({ rmul: multiplierOperand('rmul'), cmul: multiplierOperand('cmul') }),
  instructions: (_, plan) => [...configuration(plan), ...loadsAndStores(plan), ...multiplies(plan)],
});
