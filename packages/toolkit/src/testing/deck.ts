import type { Random } from './random.ts';

/** How often a card that has not been won is dealt again before it is given up. */
const MOST_REDEALS = 60;

/** Deals cards in random order, and then again and again those that have not been won. */
export class Deck<Card> {
  private readonly random: Random;
  private readonly owed: Set<Card>;
  private cards: Card[];
  private redeals = 0;

  /** A card may be given many times, and is then dealt so many times. */
  constructor(cards: readonly Card[], random: Random) {
    this.random = random;
    this.owed = new Set(cards);
    this.cards = this.shuffled(cards);
  }

  get isRedealing(): boolean {
    return this.redeals > 0;
  }

  get missing(): Card[] {
    return [...this.owed];
  }

  /** Undefined once the game is over. */
  draw(): Card | undefined {
    if (this.cards.length === 0 && this.redeals < MOST_REDEALS) {
      this.redeals++;
      this.cards = this.shuffled([...this.owed]);
    }
    return this.cards.pop();
  }

  /** Offers the next cards in turn, until `take` has accepted `count` of them or too many are refused. */
  offer(count: number, take: (card: Card) => boolean): void {
    const last = Math.max(0, this.cards.length - 8 * count);
    for (let at = this.cards.length - 1, taken = 0; at >= last && taken < count; at--) {
      if (!take(this.cards[at])) continue;
      this.cards.splice(at, 1);
      taken++;
    }
  }

  win(card: Card): void {
    this.owed.delete(card);
  }

  private shuffled(cards: readonly Card[]): Card[] {
    const keyed = cards.map((card) => ({ card, key: this.random.uint32() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ card }) => card);
  }
}
