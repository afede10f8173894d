import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { CodeCache } from './code-cache.ts';
import { withUsualFlags } from './optimiser.ts';

/** Commander requires the first but never uses it here, and the second is watched for changes of flags. */
const LOADED_ON_USE = ['node:child_process', 'node:v8'];

const CHUNK = /^\.\.?\/.*\.c?js$/;

/** A cached script cannot `import()`, so it calls a parameter of the same length, which keeps columns right. */
const PARAMETERS = 'exports, require, module, __filename, __dirname, $mport';
const DYNAMIC_IMPORT = / import\(/g;

export interface LoaderParts {
  readonly cache: CodeCache;
  /** Code that V8 saves after a change to its flags is of no use to the next run. */
  beforeFlagsChange(): void;
}

/** Loads CommonJS modules as Node does, but compiles them through a cache. */
export class ModuleLoader {
  private readonly parts: LoaderParts;
  private readonly modules = new Map<string, { exports: unknown }>();
  private readonly builtIns = new Map<string, object>();
  /** By folder and name. Many chunks of a package require the same few packages. */
  private readonly paths = new Map<string, string>();

  constructor(parts: LoaderParts) {
    this.parts = parts;
  }

  /** The exports of the module at an absolute path. */
  load(path: string): unknown {
    const known = this.modules.get(path);
    if (known) return known.exports;
    const module = { exports: {} };
    this.modules.set(path, module);

    const source = readFileSync(path, 'utf8').replace(DYNAMIC_IMPORT, ' $$mport(');
    const script = this.parts.cache.compile(path, `(function (${PARAMETERS}) {${source}\n})`);
    const require = (name: string): unknown => this.require(name, path);
    const importModule = (name: string): Promise<unknown> => import(urlOf(name, path));
    script.runInThisContext()(module.exports, require, module, path, dirname(path), importModule);
    return module.exports;
  }

  private require(name: string, parent: string): unknown {
    if (CHUNK.test(name)) return this.load(join(dirname(parent), name));
    if (!isBuiltin(name)) return this.load(this.resolve(name, parent));
    if (!LOADED_ON_USE.includes(name)) return this.builtIn(name, parent);
    const get = (_: object, member: string | symbol): unknown => {
      if (member === 'setFlagsFromString') this.parts.beforeFlagsChange();
      return Reflect.get(this.builtIn(name, parent), member);
    };
    return new Proxy({}, { get });
  }

  private builtIn(name: string, parent: string): object {
    const exports = this.builtIns.get(name) ?? withUsualFlags<object>(() => createRequire(parent)(name));
    this.builtIns.set(name, exports);
    return exports;
  }

  private resolve(name: string, parent: string): string {
    const key = `${dirname(parent)}\0${name}`;
    const path = this.paths.get(key) ?? createRequire(parent).resolve(name);
    this.paths.set(key, path);
    return path;
  }
}

function urlOf(name: string, parent: string): string {
  const resolved = name.startsWith('file:') ? name : createRequire(parent).resolve(name);
  return isAbsolute(resolved) ? pathToFileURL(resolved).href : resolved;
}
