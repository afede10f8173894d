import { type Fields, Trap, tabulate } from '@lanewise/toolkit/isa';
import { immediate, type Slot } from '../../syntax/operands.ts';
import { type CskyForm, define, listing, type Semantics, syntax } from '../define.ts';
import { RX, RZ } from './fields.ts';

const SYSTEM_CALL_NUMBER = 7;
const SYSTEM_CALL_ARGUMENTS = 6;
const FCR = { number: 1, bank: 2 };

/** `cr<number, bank>`, `crN` in bank 0, or `fcr`. */
function controlRegister(numberPlaces: string): Slot {
  return {
    placeholder: 'control register',
    placements: [
      { name: 'number', places: numberPlaces },
      { name: 'bank', places: '25:21' },
    ],
    parse(parser) {
      const at = parser.skipBlanks();
      const written = parser.accept('fcr')
        ? ['', FCR.number, FCR.bank]
        : (parser.match(/cr\s*<\s*(\d+)\s*,\s*(\d+)\s*>/iy) ?? parser.match(/cr(\d+)\b/iy));
      if (!written) return parser.expected('a control register, such as cr<1, 2>');
      const [, number, bank = 0] = written;
      return (
        parser.set('number', Number(number), at, 'the register number') &&
        parser.set('bank', Number(bank), at, 'the bank')
      );
    },
    print: ({ number, bank }) => `cr<${number}, ${bank}>`,
  };
}

function requireFcr({ number, bank }: Fields): void {
  if (number === FCR.number && bank === FCR.bank) return;
  throw new Trap('illegal-instruction', 'the only control register here is fcr, which is cr<1, 2>');
}

function doingNothing(summary: string): Semantics {
  return { summary: `${summary}, which changes nothing here`, run() {}, translate() {} };
}

export function system(): CskyForm[] {
  const offset = immediate('offset', '11:0', { step: 4 });
  const prefetch: Semantics = { ...doingNothing('Prefetch'), feature: 'ck860' };
  return [
    define(['bkpt'], 0x0000, {
      summary: 'Breakpoint',
      run() {
        throw new Trap('breakpoint', 'bkpt, which is also what two zero bytes mean');
      },
    }),
    define(listing('trap', immediate('n', '11:10')), 0xc000_2020, {
      summary: 'Trap 0 is a Linux system call, with its number in r7',
      run(cpu, { n }) {
        if (n !== 0) throw new Trap('illegal-instruction', 'only trap 0, the system call, has a handler');
        const args = tabulate(SYSTEM_CALL_ARGUMENTS, (k) => cpu.general(k, 1));
        cpu.setGeneral(0, 1, cpu.system.syscall(cpu.r[SYSTEM_CALL_NUMBER], args));
      },
    }),
    define(listing('mfcr', RZ, controlRegister('20:16')), 0xc000_6020, {
      summary: 'Read a control register',
      run(cpu, fields) {
        requireFcr(fields);
        cpu.r[fields.z] = cpu.fcr;
      },
    }),
    define(listing('mtcr', RX, controlRegister('4:0')), 0xc000_6420, {
      summary: 'Write a control register',
      run(cpu, fields) {
        requireFcr(fields);
        cpu.fcr = cpu.r[fields.x];
      },
    }),
    define(syntax`sync{ ${immediate('n', '25:21')}}`, 0xc000_0420, doingNothing('Wait for earlier accesses')),
    define(syntax`pldr (${RX}, ${offset})`, 0xd800_6000, prefetch),
    define(syntax`pldw (${RX}, ${offset})`, 0xdc00_6000, prefetch),
  ];
}
