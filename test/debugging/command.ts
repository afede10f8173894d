import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../support/tools.ts';
import { streams } from './streams.ts';

/** Runs commands in this process, on files in a scratch folder. The test file must mock `node:fs` with streams.ts. */
export function commandLine() {
  const folder = scratchFolder();
  const at = (name: string) => join(folder, name);

  function file(name: string, contents: string | Uint8Array) {
    writeFileSync(at(name), contents);
    return at(name);
  }

  /** `flags` are parted by blanks. A small address space spares the garbage collector. */
  async function run(main, path: string, flags: string, input = '') {
    Object.assign(streams, { 0: input, 1: '', 2: '' });
    const status = await main(['run', path, '--memory', '32M', ...flags.split(' ').filter(Boolean)]);
    return { status, out: streams[1], err: streams[2].replaceAll(`${folder}/`, '') };
  }

  /** Starts `run --gdb 0`, and gives its port and a promise of its end. */
  async function serve(main, path: string, flags = '') {
    const ended = run(main, path, `--gdb 0 ${flags}`);
    const port = await new Promise<number>((resolve, reject) => {
      streams.onWrite = () => {
        const [, port] = /127\.0\.0\.1:(\d+)/.exec(streams[2]) ?? [];
        if (port) resolve(Number(port));
      };
      ended.then(({ err }) => reject(new Error(err)));
    });
    return { port, ended };
  }

  return { folder, at, file, run, serve };
}
