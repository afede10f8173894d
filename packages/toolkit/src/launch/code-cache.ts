import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { cacheFolder } from './cache-folder.ts';

/** V8's code for one module, and the text that it was compiled from. */
interface Entry {
  readonly source: Buffer;
  readonly code: Buffer;
}

/**
 * The first line of a cache file. Each module's source follows, and then its code twice over: V8 runs
 * damaged code unchecked, and comparing two copies takes less time than loading a hash function.
 */
interface Index {
  readonly uses: readonly string[];
  readonly modules: readonly { path: string; sourceBytes: number; codeBytes: number }[];
}

/** Cache files, whose suffix is the format's version, and what a killed run left of one. */
const OWN_FILE = /^[\da-f]{8}\.v8c1(\.\d+\.tmp)?$/;
const MOST_FILES = 16;
const MOST_USES = 100;
const WRITABLE_BY_OTHERS = 0o022;

/**
 * The compiled code of one command's modules, kept in one file. A file that is missing, damaged, out of
 * date or cannot be written costs only time.
 */
export class CodeCache {
  private readonly command: string;
  private readonly entries = new Map<string, Entry>();
  private readonly scripts = new Map<string, { source: Buffer; script: Script }>();
  private readonly flagsAtStart = flagsFingerprint();
  private uses: readonly string[] = [];
  private hasMissed = false;

  /** `command` is the path of the entry point. */
  constructor(command: string) {
    this.command = command;
    attempt(() => this.read());
  }

  compile(path: string, text: string): Script {
    const source = Buffer.from(text);
    const entry = this.entries.get(path);
    // V8 checks its own version and flags, but only the length of the source.
    const cachedData = entry?.source.equals(source) ? entry.code : undefined;
    const script = new Script(text, { filename: path, cachedData });
    this.hasMissed ||= !cachedData || !!script.cachedDataRejected;
    this.scripts.set(path, { source, script });
    return script;
  }

  /** Saves all that has been compiled by now, if the file lacked a module or has not seen these uses. */
  update(uses: readonly string[]): void {
    const allUses = [...new Set([...(this.hasMissed ? [] : this.uses), ...uses])].slice(0, MOST_USES);
    if (!this.hasMissed && allUses.length === this.uses.length) return;
    if (flagsFingerprint().equals(this.flagsAtStart)) attempt(() => this.write(allUses));
    this.uses = allUses;
    this.hasMissed = false;
  }

  private get path(): string {
    const key = [this.command, process.version, process.arch, ...process.execArgv].join(' ');
    return join(cacheFolder(), `${shortHash(key)}.v8c1`);
  }

  private read(): void {
    const file = readIfOurs(this.path);
    if (!file) return;
    let offset = file.indexOf('\n') + 1;
    const index: Index = JSON.parse(file.toString('utf8', 0, offset));
    const take = (length: number): Buffer => {
      offset += length;
      return file.subarray(offset - length, offset);
    };
    for (const { path, sourceBytes, codeBytes } of index.modules) {
      const [source, code, copy] = [take(sourceBytes), take(codeBytes), take(codeBytes)];
      if (code.length === codeBytes && code.equals(copy)) this.entries.set(path, { source, code });
    }
    this.uses = [...index.uses];
  }

  private write(uses: readonly string[]): void {
    const { path } = this;
    const temporary = `${path}.${process.pid}.tmp`;
    fs.mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    // Opened first, so that a folder which cannot be written costs next to nothing.
    const descriptor = fs.openSync(temporary, 'wx', 0o600);
    try {
      try {
        fs.writeFileSync(descriptor, this.contents(uses));
      } finally {
        fs.closeSync(descriptor);
      }
      fs.renameSync(temporary, path);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
    removeOldest(dirname(path));
  }

  /** Modules that only other runs loaded stay, as long as they are still installed. */
  private contents(uses: readonly string[]): Buffer {
    const entries = new Map([...this.entries].filter(([path]) => fs.existsSync(path)));
    for (const [path, { source, script }] of this.scripts) {
      entries.set(path, { source, code: script.createCachedData() });
    }
    const modules = Array.from(entries, ([path, { source, code }]) => ({
      path,
      sourceBytes: source.length,
      codeBytes: code.length,
    }));
    const index: Index = { uses, modules };
    const bodies = [...entries.values()].flatMap(({ source, code }) => [source, code, code]);
    return Buffer.concat([Buffer.from(`${JSON.stringify(index)}\n`), ...bodies]);
  }
}

/** Saved code starts with a hash of V8's flags, which `node:v8` would be slower to give. */
function flagsFingerprint(): Buffer {
  return new Script('').createCachedData();
}

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // The command works without its cache.
  }
}

/** The file holds code that will run as this user, so nobody else may have written it. */
function readIfOurs(path: string): Buffer | undefined {
  const descriptor = fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  try {
    const { uid, mode } = fs.fstatSync(descriptor);
    const isOurs = !process.getuid || (uid === process.getuid() && (mode & WRITABLE_BY_OTHERS) === 0);
    return isOurs ? fs.readFileSync(descriptor) : undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

function removeOldest(folder: string): void {
  const files = fs
    .readdirSync(folder)
    .filter((name) => OWN_FILE.test(name))
    .map((name) => ({ path: join(folder, name), written: fs.statSync(join(folder, name)).mtimeMs }));
  for (const { path } of files.sort((a, b) => b.written - a.written).slice(MOST_FILES)) fs.rmSync(path);
}

/** 32-bit FNV-1a. It only names a file: two commands with the same hash would share it without harm. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}
