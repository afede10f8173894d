// For other Lanewise packages only. Nothing here is part of the public interface.

export { errnoName, SystemError } from './linux/errno.ts';
export { type Budget, ENGINE_OFFSETS } from './machine/budget.ts';
export { KeptOutput } from './machine/kept-output.ts';
export { NumericsWatches } from './numerics/watch.ts';
export { preprocess } from './preprocessor/preprocess.ts';
export { type Probed, probe } from './probe.ts';
export { type Shape, shape } from './shape.ts';
export { Pattern } from './table/pattern.ts';
export { checkFileSize } from './text/decode.ts';
export { TextError } from './text/diagnostics.ts';
export { encodeText } from './text/encode.ts';
export { type Excerpt, ExcerptBuilder } from './text/excerpt.ts';
export type { ReadInclude } from './text/includes.ts';
export type { LineSource } from './text/lines.ts';
export { lastAtOrBelow } from './text/search.ts';
export { SourceText } from './text/source-text.ts';
export { signedLeb, TYPE_BYTES, TYPE_CODES, unsignedLeb, type ValueType } from './wasm/code.ts';
export {
  assign,
  block,
  branch,
  branchIf,
  branchTable,
  call,
  Locals,
  loop,
  returnValue,
  unreachable,
  when,
} from './wasm/control.ts';
export { compileModule, instantiate } from './wasm/instantiate.ts';
export { Temporaries } from './wasm/temporaries.ts';
