import { type Excerpt, ExcerptBuilder, type Trail } from '../text/excerpt.ts';
import type { LineSource } from '../text/lines.ts';
import type { Assembly } from './assembly.ts';
import { keywordOf, Statements } from './input.ts';
import { LIMITS } from './limits.ts';
import { wordEnd } from './names.ts';

/** Text in `start..end` of a statement that gives way to the value at `slot`, or to nothing. */
interface Hole {
  readonly start: number;
  readonly end: number;
  readonly slot?: number;
}

/** Blocks whose own parameters are put in later. */
const INNER_BLOCKS = ['.macro', '.irp', '.irpc'];

const OPERATOR = /[-+*/%<>=&|^!~(,;:"\\]/g;

/** The statements of a macro or a repeat block, and where its parameters go in them. */
export class MacroBody {
  private readonly statements: readonly Excerpt[];
  private readonly holes: readonly (readonly Hole[])[];
  private readonly characters: number;
  private readonly weight: number;

  /** Each of `parameters` is what follows a backslash, such as `name` or `@`. */
  constructor(statements: readonly Excerpt[], parameters: readonly string[]) {
    this.statements = statements;
    this.characters = statements.reduce((sum, { text }) => sum + text.length, 0);
    this.weight = statements.reduce((sum, { text }) => sum + Math.max(1, weigh(text)), 0);
    const slots = new Map(parameters.map((name, slot) => [name, slot]));
    const hasInnerBlock = slots.size > 0 && statements.some((line) => INNER_BLOCKS.includes(keywordOf(line)));
    this.holes = statements.map(({ text }) => (slots.size > 0 ? findHoles(text, slots, hasInnerBlock) : []));
  }

  /** The body `count` times over. `valuesFor` gives the parameters' values each time round. */
  expand(
    assembly: Assembly,
    count: number,
    valuesFor: (round: number) => readonly string[],
    trail?: Trail,
  ): LineSource {
    const { statements, holes } = this;
    assembly.chargeExpansion(count * Math.max(1, this.weight), count * this.characters);
    const total = count * statements.length;
    let done = 0;
    let values: readonly string[] = [];
    const next = (): Excerpt | undefined => {
      if (done >= total) return undefined;
      const index = done % statements.length;
      if (index === 0) values = valuesFor(done / statements.length);
      done++;
      const statement = trail ? statements[index].reachedBy(trail) : statements[index];
      return holes[index].length > 0 ? fillHoles(assembly, statement, holes[index], values) : statement;
    };
    if (holes.every((inStatement) => inStatement.length === 0)) return { next };
    // A quoted argument can bring in separators and comments.
    return new Statements({ next }, assembly.dialect.lineComments);
  }
}

/** How many statements' worth of work text holds. */
function weigh(text: string): number {
  let operators = 0;
  let separators = 0;
  for (OPERATOR.lastIndex = 0; OPERATOR.test(text); operators++) {
    if (text[OPERATOR.lastIndex - 1] === ';') separators++;
  }
  return separators + Math.floor(operators / LIMITS.operatorsPerStatement);
}

function findHoles(text: string, slots: ReadonlyMap<string, number>, hasInnerBlock: boolean): Hole[] {
  const holes: Hole[] = [];
  let foreignEnd = -1;
  for (let start = text.indexOf('\\'); start >= 0; ) {
    let end = Math.max(start + 2, wordEnd(text, start + 1));
    const slot = slots.get(text.slice(start + 1, end));
    if (slot !== undefined) {
      holes.push({ start, end, slot });
    } else if (text.startsWith('\\()', start)) {
      end++;
      // After an inner block's parameter, the separator is still needed.
      if (!hasInnerBlock || start !== foreignEnd) holes.push({ start, end });
    } else {
      foreignEnd = end;
      // In `\\name` the second backslash starts a parameter.
      if (text[start + 1] === '\\') end = start + 1;
    }
    start = text.indexOf('\\', end);
  }
  return holes;
}

function fillHoles(
  assembly: Assembly,
  statement: Excerpt,
  holes: readonly Hole[],
  values: readonly string[],
): Excerpt {
  const builder = new ExcerptBuilder();
  let copied = 0;
  for (const { start, end, slot } of holes) {
    const value = slot === undefined ? '' : values[slot];
    assembly.chargeExpansion(weigh(value), value.length);
    builder.copy(statement, copied, start);
    builder.insert(value, statement, start);
    copied = end;
  }
  builder.copy(statement, copied);
  return builder.build();
}
