import { immediateOperand, Names, namedOperand, type Operand } from '@lanewise/toolkit/isa';
import { pageOffsetOperand } from '../../syntax/addresses.ts';
import { type ArmForm, alias, INPUT_ONLY, instruction } from '../define.ts';
import { INDEX_PATTERN, indexOperand } from './load-store.ts';
import { NO_EFFECT } from './system.ts';

/** An operation given by its name or as `#number`. */
export function prefetchOperation(names: readonly (string | undefined)[]): Operand {
  const named = namedOperand('operation', new Names('a prefetch operation', names));
  const numbered = immediateOperand('operation');
  return {
    parse: (parser) => named.parse(parser) || ((parser.accept('#') || true) && numbered.parse(parser)),
    print: named.print,
  };
}

export function prefetchInstructions(): ArmForm[] {
  const names = ['pld', 'pli', 'pst'].flatMap((type) =>
    ['l1', 'l2', 'l3', 'slc'].flatMap((cache) => [`${type}${cache}keep`, `${type}${cache}strm`]),
  );
  const operands = {
    prfop: prefetchOperation(names),
    rprfop: prefetchOperation(['pldkeep', 'pstkeep', undefined, undefined, 'pldstrm', 'pststrm']),
    index: indexOperand(3),
  };
  const prefetch = { summary: 'Prefetch memory; it never faults', operands, ...NO_EFFECT };
  const unscaled = '11 111 0 00 10 0 +-offset[8:0] 00 nnnnn operation[4:0]';
  return [
    instruction('prfm <prfop>, [<Xn|SP>{, #<offset>}]', '11 111 0 01 10 offset[14:3] nnnnn operation[4:0]', {
      ...prefetch,
      operands: { ...operands, offset: pageOffsetOperand('offset') },
    }),
    instruction(
      'prfm <prfop>, [<Xn|SP>, <index>]',
      `11 111 0 00 10 1 ${INDEX_PATTERN} 10 nnnnn operation[4:0]`,
      prefetch,
    ),
    instruction('prfm <prfop>, <label>', '11 011 0 00 +-offset[20:2] operation[4:0]', prefetch),
    instruction('prfum <prfop>, [<Xn|SP>{, #<offset>}]', unscaled, prefetch),
    alias('prfm <prfop>, [<Xn|SP>, #<offset>]', unscaled, { ...INPUT_ONLY, operands }),
    instruction(
      'rprfm <rprfop>, <Xm>, [<Xn|SP>]',
      '11 111 0 00 10 1 mmmmm operation[5] 1 operation[4:3] 10 nnnnn 11 operation[2:0]',
      { ...prefetch, summary: 'Prefetch a range of memory; it never faults', overrides: true },
    ),
  ];
}
