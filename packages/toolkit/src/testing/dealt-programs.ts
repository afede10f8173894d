// Compares the engines on short programs that between them hold every form. Each instruction runs alone
// first, since its neighbours could overwrite a wrong result, and then with the rest of its program.

import type { Machine } from '../machine/machine.ts';
import type { Instruction } from '../table/instruction.ts';
import { joinBytes } from '../table/pseudo.ts';
import { Deck } from './deck.ts';
import type { EnginePair } from './engine-pair.ts';
import { Random } from './random.ts';

/** One instruction, with what it needs around it in a program. */
export interface Piece {
  /** Sets up its addresses or its mode. */
  readonly before?: Uint8Array;
  readonly bytes: Uint8Array;
  /** What a branch skips. */
  readonly after?: Uint8Array;
  /** If false, memory is compared only after the whole program, which is quicker. */
  readonly touchesMemory?: boolean;
  /** Gives the registers random values under which it can run without `before`. */
  randomise(machine: Machine): void;
  /** Finishes a piece that holds an absolute address, once it is loaded. */
  link?(machine: Machine, address: number, end: number): void;
}

/** What the instructions of one program have in common: a configuration, a mode and some registers. */
export interface Scene {
  readonly engines: EnginePair;
  /** Names the configuration in a failure. */
  readonly name?: string;
  /** The bytes in one unit of the program counter. By default 1. */
  readonly addressUnit?: number;
  /** Undefined if the form does not suit the scene. */
  piece(form: Instruction): Piece | undefined;
  /** A jump to so many bytes before itself. */
  jumpBack(bytes: number): Uint8Array;
  load(machine: Machine, code: Uint8Array): void;
  /** Sets the mode that the whole program starts in, so that it is translated for only one. */
  settle?(machine: Machine): void;
}

export interface Deal {
  readonly seed: string;
  readonly forms: readonly Instruction[];
  /** Lists of forms to mix in. */
  readonly company: readonly (readonly Instruction[])[];
  /** How many random states each instruction runs on alone. */
  readonly states: number;
  /** How many programs the form is dealt to, at least. */
  times(form: Instruction): number;
  /** A scene that `first` is likely to suit. */
  scene(first: Instruction, random: Random): Scene;
  /** Matches the syntax of forms whose translation always declines. Like those with none, they need only finish. */
  readonly declined?: readonly RegExp[];
}

export interface DealResult {
  /** The first few, each with its program. */
  readonly differences: string[];
  /** The forms that never finished inside the translated code of a whole program. */
  readonly missing: string[];
}

interface Placed extends Piece {
  readonly form: Instruction;
  readonly isDealt: boolean;
  /** Of the instruction itself, of what follows it, and of the next piece. */
  readonly address: number;
  readonly following: number;
  readonly end: number;
}

const DEALT_PER_PROGRAM = 6;
/** A form that has bailed out so far does better where fewer others spoil its operands. */
const REDEALT_PER_PROGRAM = 2;
const COMPANY_PER_PROGRAM = 2;
const LEGS_PER_PROGRAM = 2;
/** A loop costs more, since all of it is translated again after each instruction that bails out. */
const LOOP_SHARE = 0.25;
const PASSES = 2;
const MOST_DIFFERENCES = 5;
const MOST_DIFFERENCE_LENGTH = 600;

/** Deals out every form, until each has finished in translated code among others. */
export function compareDealtPrograms(deal: Deal): DealResult {
  const random = new Random(deal.seed);
  const cards = deal.forms.flatMap((form) => Array.from({ length: deal.times(form) }, () => form));
  const deck = new Deck(cards, random);
  const triedAlone = new Set<Instruction>();
  const differences: string[] = [];
  for (let first = deck.draw(); first; first = deck.draw()) {
    const scene = deal.scene(first, random);
    const hand = dealHand(first, deck, scene, deal, random);
    if (hand.length === 0) continue;
    const program = new DealtProgram(scene, hand, random.chance(LOOP_SHARE));
    const dealt = program.pieces.filter((piece) => piece.isDealt);
    const states = dealt.flatMap((piece) => {
      const runsAlone = !deck.isRedealing || !triedAlone.has(piece.form);
      triedAlone.add(piece.form);
      return runsAlone ? program.runAlone(piece, deal.states) : [program.stateFor(piece)];
    });

    const stopCounting = scene.engines.count();
    for (let leg = 0; leg < LEGS_PER_PROGRAM && states.length > 0; leg++) {
      const [state] = states.splice(random.below(states.length), 1);
      program.runWhole(state);
    }
    const tally = stopCounting();
    program.note('in the counts', tally.differences);
    for (const { form, address } of dealt) {
      const isTranslated = form.details.translate && !deal.declined?.some((it) => it.test(form.syntax));
      if ((isTranslated ? tally.translatedRuns(address, form.mnemonic) : tally.runs(address)) > 0)
        deck.win(form);
    }
    if (program.failure) differences.push(program.failure);
    if (differences.length >= MOST_DIFFERENCES) return { differences, missing: [] };
  }
  return { differences, missing: deck.missing.map(({ syntax }) => syntax) };
}

type Hand = (Piece & Pick<Placed, 'form' | 'isDealt'>)[];

function dealHand(
  first: Instruction,
  deck: Deck<Instruction>,
  scene: Scene,
  deal: Deal,
  random: Random,
): Hand {
  const hand: Hand = [];
  const add = (form: Instruction, isDealt: boolean): boolean => {
    const piece = scene.piece(form);
    if (piece) hand.splice(random.below(hand.length + 1), 0, { ...piece, form, isDealt });
    return !!piece;
  };
  if (!add(first, true)) return [];
  deck.offer((deck.isRedealing ? REDEALT_PER_PROGRAM : DEALT_PER_PROGRAM) - 1, (form) => add(form, true));
  const size = hand.length + COMPANY_PER_PROGRAM;
  for (let tries = 0; hand.length < size && tries < 20; tries++) {
    add(random.pick(random.pick(deal.company)), false);
  }
  return hand;
}

/** A hand as a program, loaded on both machines. */
class DealtProgram {
  readonly pieces: Placed[];
  /** The first one, since the memories may differ from then on. */
  failure?: string;

  private readonly scene: Scene;
  private readonly start: number;
  private readonly stepsPerPass: number;

  constructor(scene: Scene, hand: Hand, loops: boolean) {
    const { engines, addressUnit = 1 } = scene;
    const body = joinBytes(
      hand.flatMap(({ before, bytes, after }) => [before, bytes, after].filter((it) => !!it)),
    );
    const code = loops ? joinBytes([body, scene.jumpBack(body.length)]) : body;
    engines.both((machine) => scene.load(machine, code));
    this.scene = scene;
    this.start = engines.reference.pc;
    this.stepsPerPass = Math.ceil(code.length / Math.min(...hand.map(({ bytes }) => bytes.length)));
    let at = this.start;
    const pass = (bytes?: Uint8Array): number => {
      at += (bytes?.length ?? 0) / addressUnit;
      return at;
    };
    this.pieces = hand.map((piece) => ({
      ...piece,
      address: pass(piece.before),
      following: pass(piece.bytes),
      end: pass(piece.after),
    }));
    for (const { link, address, end } of this.pieces)
      engines.both((machine) => link?.(machine, address, end));
  }

  stateFor(piece: Placed): Uint8Array {
    const { engines } = this.scene;
    piece.randomise(engines.reference);
    return engines.saveState();
  }

  /** Gives the states that it started from. */
  runAlone(piece: Placed, times: number): Uint8Array[] {
    const { engines } = this.scene;
    const removals = engines.both((machine) => machine.addBreakpoint(piece.following));
    const states = Array.from({ length: times }, () => {
      const state = this.stateFor(piece);
      engines.setState(state);
      this.goTo(piece.address);
      const { differences } = engines.runAbout(1, { comparesData: piece.touchesMemory });
      this.note(`in '${piece.form.syntax}' alone`, differences);
      return state;
    });
    for (const remove of removals) remove();
    return states;
  }

  /** After a trap, the next piece carries on. */
  runWhole(state: Uint8Array): void {
    const { engines } = this.scene;
    engines.setState(state);
    engines.both((machine) => this.scene.settle?.(machine));
    this.goTo(this.start);
    for (let traps = 0; traps < this.pieces.length; traps++) {
      const { hasTrapped, differences } = engines.runAbout(PASSES * this.stepsPerPass);
      this.note('in the whole program', differences);
      const culprit = this.pieces.slice(0, -1).find(({ end }) => engines.reference.pc < end);
      if (!hasTrapped || !culprit) return;
      this.goTo(culprit.end);
    }
  }

  note(where: string, differences: readonly string[]): void {
    if (differences.length === 0 || this.failure) return;
    const found = differences.join('; ').slice(0, MOST_DIFFERENCE_LENGTH);
    const texts = this.pieces.map(({ address }) => this.scene.engines.reference.instructionAt(address)?.text);
    this.failure = [`${this.scene.name ?? ''} ${where}: ${found}`.trim(), ...texts].join('\n  ');
  }

  private goTo(address: number): void {
    this.scene.engines.both((machine) => {
      machine.pc = address;
    });
  }
}
