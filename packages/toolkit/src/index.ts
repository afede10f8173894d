export * from './assembler/dialect.ts';
export * from './data/data-file.ts';
export {
  type DataArray,
  ELEMENT_TYPES,
  type ElementType,
  elementBytes,
  isElementType,
} from './data/elements.ts';
export * from './data/format-lanes.ts';
export { type HexImage, type HexRun, readHexImage } from './data/hex-image.ts';
export * from './elf/architecture.ts';
export { isArchive, isElf, isObjectFile } from './elf/identify.ts';
export * from './elf/load.ts';
export * from './errors.ts';
export * from './format.ts';
export type * from './linux/host.ts';
export type { LinuxAbi } from './linux/kernel.ts';
export * from './linux/process.ts';
export type { StartOptions } from './linux/startup.ts';
export type { LinuxState } from './linux/state.ts';
export * from './memory/address-map.ts';
export * from './memory/layout.ts';
export * from './memory/memory.ts';
export * from './program.ts';
export * from './suggest.ts';
