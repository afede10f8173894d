import type { DefinedFunction, ImportedFunction } from './code.ts';
import { encodeModule } from './module.ts';

/** What a module imports: its memory, its table if it has one, and functions by their `importName`. */
type Host = { readonly memory: WebAssembly.Memory } & WebAssembly.ModuleImports;

export function compileModule(
  main: DefinedFunction,
  imports: readonly ImportedFunction[],
  memoryPages: number,
): WebAssembly.Module {
  return new WebAssembly.Module(encodeModule(main, imports, memoryPages));
}

/** The module's `main`, bound to `host`. */
export function instantiate<Main = (...args: number[]) => number>(
  module: WebAssembly.Module,
  host: Host,
): Main {
  return new WebAssembly.Instance(module, { host }).exports.main as Main;
}
