/** A guest that prints for ever must not exhaust the host, so only this much is kept. */
const MOST_BYTES_KEPT = 64 * 2 ** 20;

/** What a guest wrote to one stream of a machine that has no host. */
export class KeptOutput {
  private bytes = new Uint8Array(0);
  private length = 0;

  get text(): string {
    return new TextDecoder().decode(this.bytes.subarray(0, this.length));
  }

  append(chunk: Uint8Array): void {
    const kept = chunk.subarray(0, MOST_BYTES_KEPT - this.length);
    if (this.length + kept.length > this.bytes.length) {
      const larger = new Uint8Array(Math.min(MOST_BYTES_KEPT, 2 * (this.length + kept.length)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(kept, this.length);
    this.length += kept.length;
  }

  clear(): void {
    this.length = 0;
  }
}
