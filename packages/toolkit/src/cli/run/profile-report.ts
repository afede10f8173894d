import { printable } from '../../errors.ts';
import { hex } from '../../format.ts';
import type { Machine } from '../../machine/machine.ts';
import type { Profile, ProfileLine } from '../../profile.ts';

export interface ProfileReport {
  readonly counts: Profile;
  readonly lines: readonly string[];
}

interface Row {
  readonly count: number;
  readonly label: string;
}

const MOST_ROWS = { mix: 12, symbols: 6, lines: 12 };

export function reportProfile(machine: Machine, profile: Profile): ProfileReport {
  const { instructions, mix, symbols } = profile;
  const countColumns = String(instructions).length;

  function table(title: string, all: readonly { count: number }[], rows: readonly Row[]): string[] {
    if (rows.length === 0) return [];
    const rest = all.slice(rows.length);
    const others = { count: rest.reduce((total, it) => total + it.count, 0), label: `${rest.length} more` };
    const lines = [...rows, ...(rest.length > 0 ? [others] : [])].map(({ count, label }) => {
      const share = `${((100 * count) / instructions).toFixed(1)}%`.padStart('100.0%'.length);
      return printable(`  ${share}  ${String(count).padStart(countColumns)}  ${label}`.trimEnd());
    });
    return ['', title, ...lines];
  }

  const mnemonics = mix.slice(0, MOST_ROWS.mix).map(({ count, mnemonic }) => ({ count, label: mnemonic }));
  const hotSymbols = symbols
    .slice(0, MOST_ROWS.symbols)
    .map(({ count, symbol }) => ({ count, label: symbol }));
  return {
    counts: profile,
    lines: [
      ...table('instruction mix', mix, mnemonics),
      ...table('hot symbols', symbols, hotSymbols),
      ...table('hot lines', profile.lines, lineRows(machine, profile.lines.slice(0, MOST_ROWS.lines))),
    ],
  };
}

function lineRows(machine: Machine, lines: readonly ProfileLine[]): Row[] {
  const places = lines.map(({ address, symbol, source }) => {
    const place = source ? `${source.file}:${source.line}` : hex(address);
    return symbol ? `${place} <${symbol}>` : place;
  });
  const width = Math.max(0, ...places.map((place) => place.length));
  return lines.map(({ address, count }, i) => ({
    count,
    label: `${places[i].padEnd(width)}  ${machine.instructionAt(address)?.text ?? ''}`,
  }));
}
