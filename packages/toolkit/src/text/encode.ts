const codePages = new Map<string, Map<string, number[]>>();

/** The bytes that stood for `text` in a file. UTF-16 files give UTF-8, as does a character the code page lacks. */
export function encodeText(text: string, encoding: string): Uint8Array {
  const utf8 = new TextEncoder().encode(text);
  if (utf8.length === text.length || encoding.startsWith('utf-')) return utf8;
  const page = codePages.get(encoding) ?? invertDecoder(encoding);
  codePages.set(encoding, page);
  const bytes: number[] = [];
  for (const character of text) bytes.push(...(page.get(character) ?? new TextEncoder().encode(character)));
  return Uint8Array.from(bytes);
}

const LOWEST_TRAIL_BYTE = 0x40;

/** The platform only decodes code pages, so every one-byte and two-byte sequence is tried. */
function invertDecoder(encoding: string): Map<string, number[]> {
  const page = new Map<string, number[]>();
  const decoder = new TextDecoder(encoding);
  const learn = (bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes), { stream: true }) + decoder.decode();
    if (character.length !== 1 || character === '\ufffd') return false;
    if (!page.has(character)) page.set(character, bytes);
    return true;
  };
  for (let lead = 0; lead <= 0xff; lead++) {
    if (learn([lead])) continue;
    for (let trail = LOWEST_TRAIL_BYTE; trail <= 0xff; trail++) learn([lead, trail]);
  }
  return page;
}
