// A link's fragment is `v1.` and then the project as JSON, in zlib format, in base64url.

import { type Project, readProject } from './project.ts';

const FORMAT = 1;
/** Has a checksum, so damage is noticed. */
const COMPRESSION = 'deflate';
const LARGEST_MIB = 4;
const LARGEST_BYTES = LARGEST_MIB * 2 ** 20;
const DAMAGED = 'it is damaged, and may have been cut short when it was copied';
const TOO_LARGE = `it holds more than ${LARGEST_MIB} MiB`;

export async function encodeLink(project: Project): Promise<string> {
  const json = new Blob([JSON.stringify(project)]);
  if (json.size > LARGEST_BYTES) throw new Error(TOO_LARGE);
  const packed = new Response(json.stream().pipeThrough(new CompressionStream(COMPRESSION)));
  return `v${FORMAT}.${toBase64Url(new Uint8Array(await packed.arrayBuffer()))}`;
}

/** `fragment` has no `#`. The error's message finishes the sentence "This link cannot be opened:". */
export async function decodeLink(fragment: string): Promise<Project> {
  const [, format, payload] = /^v(\d{1,9})\.(.*)$/s.exec(fragment) ?? [];
  if (!format) throw new Error('it does not start as a playground link does');
  if (Number(format) !== FORMAT) {
    throw new Error(`it has format ${format}, and this page reads format ${FORMAT}; try a newer playground`);
  }
  const unpacked = await unpack(payload).catch(() => {
    throw new Error(DAMAGED);
  });
  if (unpacked.size > LARGEST_BYTES) throw new Error(TOO_LARGE);
  const data = await new Response(unpacked).json().catch(() => {
    throw new Error(DAMAGED);
  });
  return readProject(data);
}

/** Stops soon after the size limit, since a short link can unpack to gigabytes. */
async function unpack(payload: string): Promise<Blob> {
  const packed = new Blob([fromBase64Url(payload)]);
  const reader = packed.stream().pipeThrough(new DecompressionStream(COMPRESSION)).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= LARGEST_BYTES; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return new Blob(chunks);
}

function toBase64Url(bytes: Uint8Array): string {
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
