// For other Lanewise packages only. Nothing here is part of the public interface.

export { errnoName, SystemError } from './linux/errno.ts';
export { KeptOutput } from './machine/kept-output.ts';
export { checkFileSize } from './text/decode.ts';
export { encodeText } from './text/encode.ts';
export { lastAtOrBelow } from './text/search.ts';
export { SourceText } from './text/source-text.ts';
export { signedLeb, TYPE_BYTES, TYPE_CODES, unsignedLeb, type ValueType } from './wasm/code.ts';
