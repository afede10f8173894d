export const FETCH_BYTES = 32;

/** The start of the fetch packet that holds an address. */
export function fetchPacketOf(address: number): number {
  return address - (address % FETCH_BYTES);
}
