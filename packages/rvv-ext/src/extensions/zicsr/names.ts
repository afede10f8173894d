import { didYouMean, hex, Names, numberedNames } from '@lanewise/toolkit/isa';
import type { Plan } from '../../plan.ts';
import { type MacroOperand, nameOperand, numberOperand } from '../../syntax/operands.ts';

/** Runs of standard CSRs that need not exist here, since start-up code probes for them. */
function standardNames(): Record<string, number> {
  const runs: [first: number, names: string | string[]][] = [
    [0x001, 'fflags frm fcsr'],
    [0x008, 'vstart vxsat vxrm'],
    [0x00f, 'vcsr'],
    [0x100, 'sstatus'],
    [0x104, 'sie stvec scounteren'],
    [0x10a, 'senvcfg'],
    [0x140, 'sscratch sepc scause stval sip'],
    [0x323, numberedNames('mhpmevent', 29, 3)],
    [0x3a0, numberedNames('pmpcfg', 16)],
    [0x3b0, numberedNames('pmpaddr', 64)],
    [0x740, 'mnscratch mnepc mncause'],
    [0x744, 'mnstatus'],
    [0x747, 'mseccfg'],
    [0x7a0, 'tselect tdata1 tdata2 tdata3 tinfo tcontrol'],
    [0x7b0, 'dcsr dpc dscratch0 dscratch1'],
    [0xb03, numberedNames('mhpmcounter', 29, 3)],
    [0xc03, numberedNames('hpmcounter', 29, 3)],
    [0xc20, 'vl vtype vlenb'],
  ];
  return Object.fromEntries(
    runs.flatMap(([first, names]) =>
      (typeof names === 'string' ? names.split(' ') : names).map((name, i) => [name, first + i]),
    ),
  );
}

function csrNames(plan: Plan): Names {
  const byNumber: string[] = [];
  const others = standardNames();
  for (const { name, number, parts } of plan.csrs.values()) {
    byNumber[number] = name;
    for (const synonym of parts.flatMap((part) => part.synonyms ?? [])) others[synonym] = number;
  }
  return new Names('a CSR', byNumber, others);
}

export function csrOperand(plan: Plan): MacroOperand {
  const names = csrNames(plan);
  const named = nameOperand('csr', names);
  const numbered = numberOperand('csr', 'the CSR number');
  return {
    parse(parser) {
      const at = parser.skipBlanks();
      if (named.parse(parser)) return true;
      if (!numbered.parse(parser)) return false;
      const word = parser.text.slice(at, parser.offset).trim();
      if (parser.rejection?.message.startsWith(`undefined symbol '${word}'`)) {
        parser.rejection = undefined;
        parser.reject(`'${word}' is neither a CSR nor a symbol${didYouMean(word, names.values.keys())}`, at);
      }
      return true;
    },
    print: ({ csr }) => names.names[csr] ?? hex(csr),
    macro: { ...named.macro, takesNumber: true },
  };
}
