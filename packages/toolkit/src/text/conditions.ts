import { LIMITS } from '../assembler/limits.ts';
import { FatalTextError, TextError, withCommas } from './diagnostics.ts';
import type { Excerpt } from './excerpt.ts';

interface Conditional {
  readonly opener: Excerpt;
  /** `waiting` until a branch is taken, and `done` once that branch is over. */
  state: 'waiting' | 'taking' | 'done';
  hasElse: boolean;
}

/** The open `#if` or `.if` blocks. A test runs only if its branch could be taken. */
export class Conditions {
  private readonly blocks: Conditional[] = [];
  private readonly sigil: string;

  constructor(sigil: '#' | '.') {
    this.sigil = sigil;
  }

  get depth(): number {
    return this.blocks.length;
  }

  get isSkipping(): boolean {
    return this.blocks.length > 0 && this.blocks[this.blocks.length - 1].state !== 'taking';
  }

  open(opener: Excerpt, test: () => boolean): void {
    if (this.depth >= LIMITS.conditionalDepth) {
      throw new FatalTextError(`conditionals nest more than ${withCommas(LIMITS.conditionalDepth)} deep`);
    }
    const { isSkipping } = this;
    const block: Conditional = { opener, state: 'done', hasElse: false };
    this.blocks.push(block);
    if (!isSkipping) decide(block, test);
  }

  /** Starts the next branch. Without a test it is the last. */
  branch(name: string, test?: () => boolean): void {
    const block = this.innermost(name);
    if (block.hasElse) throw new TextError(`${name} comes after ${this.sigil}else`);
    block.hasElse = !test;
    if (block.state === 'waiting') decide(block, test ?? (() => true));
    else block.state = 'done';
  }

  close(): void {
    this.innermost(`${this.sigil}endif`);
    this.blocks.pop();
  }

  /** Leaves all blocks deeper than `depth`. If there were any, gives the error that would report it. */
  unwind(depth: number): TextError | undefined {
    const opener = this.blocks.splice(depth).at(-1)?.opener;
    return opener && new TextError(`this conditional has no ${this.sigil}endif`, opener);
  }

  private innermost(name: string): Conditional {
    const block = this.blocks.at(-1);
    if (!block) throw new TextError(`${name} has no ${this.sigil}if before it`);
    return block;
  }
}

/** If the test throws, no branch is taken, so one mistake gives one message. */
function decide(block: Conditional, test: () => boolean): void {
  block.state = 'done';
  block.state = test() ? 'taking' : 'waiting';
}
