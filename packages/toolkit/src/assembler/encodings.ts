/** Enough for the statements that a large program keeps using, in a few megabytes. */
const MOST_KEPT = 2 ** 15;

interface Encoding {
  readonly state: unknown;
  readonly bytes: Uint8Array;
}

/** The bytes of recent instructions that mean the same anywhere. Most lines of real code are repeats. */
export class Encodings {
  private readonly byText = new Map<string, Encoding>();

  /** `state` is the dialect's, as in `Statement`. */
  find(text: string, state: unknown): Uint8Array | undefined {
    const encoding = this.byText.get(text);
    return encoding && encoding.state === state ? encoding.bytes : undefined;
  }

  add(text: string, state: unknown, bytes: Uint8Array): void {
    if (this.byText.size >= MOST_KEPT) this.byText.clear();
    this.byText.set(text, { state, bytes });
  }
}
