export { fileError } from './node/file-error.ts';
export { type NodeHostOptions, nodeHost } from './node/host.ts';
export { interruptibly } from './node/interruptibly.ts';
