import { byteSize } from '../format.ts';
import type { PreprocessOptions } from '../preprocessor/preprocess.ts';
import { Diagnostics, FatalTextError, TextError, withCommas } from '../text/diagnostics.ts';
import { Includes } from '../text/includes.ts';
import { findStrayCharacter } from '../text/stray.ts';
import { type Dialect, StatementError } from './dialect.ts';
import { Encodings } from './encodings.ts';
import type { Growth } from './growth.ts';
import { LIMITS } from './limits.ts';
import { Resolver } from './resolver.ts';
import { SizeBudget } from './section.ts';
import type { Place, Site } from './symbols.ts';

export interface AssembleOptions extends Omit<PreprocessOptions, 'language'> {
  /** The name of a source that is given as bare text or bytes. */
  readonly fileName?: string;
  /** The address of the first code section. */
  readonly origin?: number;
  /** By default, on for `.S` and `.sx` files and for text that plainly uses preprocessor directives. */
  readonly preprocess?: boolean;
  /** Gives addresses to symbols that no file defines. */
  readonly externals?: (name: string) => number | undefined;
}

/** Work that waits until every symbol has its value. */
export interface Fixup extends Place {
  readonly site: Site;
  finish(): void;
}

/** One pass over all the files, and what they share. */
export class Assembly {
  readonly dialect: Dialect;
  readonly options: AssembleOptions;
  readonly includes: Includes;
  readonly resolver: Resolver;
  readonly growth: Growth;
  readonly diagnostics = new Diagnostics();
  readonly encodings = new Encodings();
  readonly sizes = new SizeBudget();
  readonly fixups: Fixup[] = [];
  /** Counts statements in the order they are read. */
  serial = 0;
  /** The first statement whose guess proved wrong, which calls for another pass. */
  wrongGuess?: Place;
  private readonly guesses: number[];
  private guessCount = 0;
  private expandedStatements = 0;
  private expandedCharacters = 0;

  /** `guesses` is what the last pass learned, and this one updates it. */
  constructor(dialect: Dialect, options: AssembleOptions, guesses: number[], growth: Growth) {
    this.dialect = dialect;
    this.options = options;
    this.guesses = guesses;
    this.growth = growth;
    this.includes = new Includes(options.readInclude, options.encoding);
    this.resolver = new Resolver({
      grammar: dialect,
      externals: options.externals,
      report: (error, place, serial) => this.report(error, place, serial),
      chargeRetry: (characters) => this.chargeExpansion(1, characters),
    });
  }

  /** Records a mistake in a statement. Anything that is not the user's mistake is thrown on. */
  report(error: unknown, { line, operandsAt }: Place, serial = this.serial): void {
    let mistake = error;
    if (error instanceof StatementError) {
      const offset = error.offset === undefined ? 0 : operandsAt + error.offset;
      mistake = new TextError(error.message, line, offset);
    }
    if (!(mistake instanceof TextError)) throw error;
    // A character pasted from a document is the cause of whatever else seems wrong.
    const stray = mistake instanceof FatalTextError ? undefined : findStrayCharacter(line);
    this.diagnostics.addError(stray ?? mistake, line, serial);
  }

  /**
   * A size that is needed now but depends on something later. After layout, `check` gives the right
   * value, and the source is assembled again if that is not what was guessed.
   */
  guess(place: Place, site: Site, first: number, check: (guess: number) => number): number {
    const index = this.guessCount++;
    const guess = this.guesses[index] ?? first;
    const finish = (): void => {
      this.guesses[index] = check(guess);
      if (this.guesses[index] !== guess) this.wrongGuess ??= place;
    };
    this.fixups.push({ line: place.line, operandsAt: place.operandsAt, site, finish });
    return guess;
  }

  finishFixups(): void {
    for (const fixup of this.fixups) {
      try {
        fixup.finish();
      } catch (error) {
        this.report(error, fixup, fixup.site.serial);
      }
    }
  }

  /** Counts what a macro or a repeat block is about to produce. */
  chargeExpansion(statements: number, characters: number): void {
    this.expandedStatements += statements;
    this.expandedCharacters += characters;
    if (this.expandedStatements > LIMITS.expandedStatements) {
      const limit = withCommas(LIMITS.expandedStatements);
      throw new FatalTextError(`macros and repeat blocks expand to more than ${limit} statements`);
    }
    if (this.expandedCharacters > LIMITS.expandedCharacters) {
      const limit = byteSize(LIMITS.expandedCharacters);
      throw new FatalTextError(`macros and repeat blocks expand to more than ${limit} of text`);
    }
  }
}
