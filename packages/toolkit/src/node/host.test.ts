import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import {
  BUFFER,
  AT_FDCWD as CWD,
  createGuest,
  O_CREAT,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
} from '../../test/linux-guest.ts';
import { GuestExit } from '../errors.ts';
import { nodeHost } from './host.ts';

let root: string;
let granted: string;

beforeEach(() => {
  root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'lanewise-host-')));
  granted = join(root, 'data');
  fs.mkdirSync(join(granted, 'sub'), { recursive: true });
  fs.writeFileSync(join(granted, 'in'), 'inside');
  // Its name starts with the granted folder's.
  fs.mkdirSync(join(root, 'data-private'));
  fs.writeFileSync(join(root, 'data-private/secret'), 'outside');
});

afterEach(() => fs.rmSync(root, { recursive: true }));

function guestWith(folders: string[], wordBytes: 4 | 8 = 8) {
  const warnings: string[] = [];
  const host = nodeHost({ folders, warn: (message) => warnings.push(message) });
  const guest = createGuest({ host, wordBytes });
  const contents = (path: string) => {
    const fd = guest.call('openat', CWD, path, O_RDONLY);
    if (typeof fd === 'string') return fd;
    const text = guest.bytes(guest.rawCall('read', fd, BUFFER, 100)).toString();
    guest.call('close', fd);
    return text;
  };
  return { ...guest, warnings, contents };
}

describe('grants', () => {
  test('with no folder, no file is reached, and one warning says how to grant one', () => {
    const { contents, warnings } = guestWith([]);
    expect([contents(`${granted}/in`), contents(`${granted}/missing`)]).toEqual(['EACCES', 'EACCES']);
    expect(warnings).toEqual([
      `the guest may not use '${granted}/in'; grant its folder with nodeHost({ folders })`,
    ]);
  });

  test('a granted folder can be named by a link or a relative path', () => {
    fs.symlinkSync(granted, join(root, 'alias'));
    fs.symlinkSync('../in', join(granted, 'sub/up'));
    const { contents, warnings } = guestWith([relative('.', join(root, 'alias'))]);
    const paths = [
      `${granted}/in`,
      `${root}/alias/sub/up`,
      relative('.', `${granted}/in`),
      `${granted}/../data/in`,
    ];
    expect(paths.map(contents)).toEqual(Array(4).fill('inside'));
    expect(warnings).toEqual([]);
  });

  test.each([
    '../data-private/secret',
    'sub/../../data-private/secret',
    '../data-private/missing',
    '../data-private/../data/in',
    '../missing/../data/in',
    '../new',
    'folder-link/secret',
    'folder-link/new',
    'sub/parent-link/../data-private/secret',
  ])('nothing can be done to %s', (name) => {
    fs.symlinkSync(join(root, 'data-private'), join(granted, 'folder-link'));
    fs.symlinkSync('..', join(granted, 'sub/parent-link'));
    const { call } = guestWith([granted]);
    const path = `${granted}/${name}`;
    const results = [
      call('openat', CWD, path, O_RDONLY),
      call('openat', CWD, path, O_WRONLY | O_CREAT | O_TRUNC, 0o644),
      call('openat', call('openat', CWD, granted, O_RDONLY), name, O_RDONLY),
      call('newfstatat', CWD, path, BUFFER, 0),
      call('faccessat', CWD, path, 0),
      call('readlinkat', CWD, path, BUFFER, 100),
      call('chdir', path),
      call('mkdirat', CWD, path, 0o755),
      call('unlinkat', CWD, path, 0),
      call('unlinkat', CWD, path, 0x200),
      call('renameat2', CWD, path, CWD, `${granted}/taken`, 0),
      call('renameat2', CWD, `${granted}/in`, CWD, path, 0),
    ];
    expect(results).toEqual(results.map(() => 'EACCES'));
    expect(fs.readdirSync(root)).toEqual(['data', 'data-private']);
    expect(fs.readdirSync(join(root, 'data-private'))).toEqual(['secret']);
    expect(fs.readFileSync(join(root, 'data-private/secret'), 'utf8')).toBe('outside');
  });

  test('a link that leads out cannot be read or written through, even after it is moved', () => {
    fs.symlinkSync('../data-private/new', join(granted, 'dangling'));
    fs.symlinkSync('../data-private/secret', join(granted, 'sub/harmless'));
    const { call, contents } = guestWith([granted]);
    expect(call('openat', CWD, `${granted}/dangling`, O_WRONLY | O_CREAT, 0o644)).toBe('EACCES');
    expect(call('renameat2', CWD, `${granted}/sub/harmless`, CWD, `${granted}/moved`, 0)).toBe(0);
    expect(contents(`${granted}/moved`)).toBe('EACCES');
    expect(call('unlinkat', CWD, `${granted}/moved`, 0)).toBe(0);
    expect(call('symlinkat', root, CWD, `${granted}/made`)).toBe('EPERM');
    expect(fs.readdirSync(join(root, 'data-private'))).toEqual(['secret']);
  });

  test("the granted folder's parent cannot be listed, and the folder cannot be moved", () => {
    const { call } = guestWith([granted, join(root, 'data-private')]);
    expect(call('openat', CWD, root, O_RDONLY)).toBe('EACCES');
    expect(call('renameat2', CWD, granted, CWD, `${root}/data-private/data`, 0)).toBe('EBUSY');
  });

  test('special files cannot be opened or made', () => {
    execFileSync('mkfifo', [join(granted, 'pipe')]);
    const { call } = guestWith([granted]);
    expect([O_RDONLY, O_WRONLY].map((mode) => call('openat', CWD, `${granted}/pipe`, mode))).toEqual([
      'EACCES',
      'EACCES',
    ]);
    call('close', call('openat', CWD, `${granted}/program`, O_WRONLY | O_CREAT, 0o6700));
    expect(fs.statSync(join(granted, 'program')).mode & 0o7777).toBe(0o700);
  });

  test('a folder that cannot be granted is named', () => {
    expect(() => nodeHost({ folders: [join(root, 'typo')] })).toThrow(/typo': it does not exist/);
    expect(() => nodeHost({ folders: [join(granted, 'in')] })).toThrow('it is not a folder');
  });
});

describe('open files', () => {
  test('a restore brings back positions, closed files, and unlinked files that stayed open', () => {
    const { call, bytes, process } = guestWith([granted]);
    const kept = call('openat', CWD, `${granted}/temporary`, O_RDWR | O_CREAT, 0o600);
    call('unlinkat', CWD, `${granted}/temporary`, 0);
    call('pwrite64', kept, 'kept', 4, 0);
    const closed = call('openat', CWD, `${granted}/in`, O_RDONLY);
    const twin = call('dup', closed);
    call('read', closed, BUFFER, 2);
    const snapshot = process.snapshot();
    for (const fd of [closed, twin]) call('close', fd);
    process.restore(snapshot);
    call('read', closed, BUFFER, 2);
    call('read', twin, BUFFER + 2, 2);
    call('read', kept, BUFFER + 4, 4);
    expect(bytes(8).toString()).toBe('sidekept');
    process.reset();
    expect(call('read', kept, BUFFER, 1)).toBe('EBADF');
  });

  test('a shared mapping reaches its file at exit', () => {
    const { call, rawCall, memory } = guestWith([granted]);
    const address = rawCall('mmap', 0, 6, 3, 1, call('openat', CWD, `${granted}/in`, O_RDWR), 0);
    memory.write(address, Buffer.from('be'));
    expect(() => call('exit_group', 0)).toThrow(GuestExit);
    expect(fs.readFileSync(join(granted, 'in'), 'utf8')).toBe('beside');
  });

  test('a 32-bit guest passes offsets in two registers', () => {
    const { call, bytes } = guestWith([granted], 4);
    const fd = call('openat', CWD, `${granted}/in`, O_RDONLY);
    expect([call('pread64', fd, BUFFER, 9, 2, 0), call('pread64', fd, BUFFER, 9, 2, 1)]).toEqual([4, 0]);
    expect(call('lseek', fd, 1, 2, BUFFER, 0)).toBe(0);
    expect(bytes(8).readBigInt64LE()).toBe(2n ** 32n + 2n);
  });

  test('a folder lists its entries in order of name', () => {
    const { call, rawCall, bytes } = guestWith([granted]);
    const records = bytes(rawCall('getdents64', call('openat', CWD, granted, O_RDONLY), BUFFER, 1000));
    const entries = [];
    for (let at = 0; at < records.length; at += records.readUInt16LE(at + 16)) {
      entries.push(`${records[at + 18]} ${records.toString('utf8', at + 19, records.indexOf(0, at + 19))}`);
    }
    expect(entries).toEqual(['4 .', '4 ..', '8 in', '4 sub']);
  });
});

describe('standard streams', () => {
  /** Copies its input to its output. Touching Node's own streams makes the descriptors non-blocking. */
  function spawnCat() {
    const script = `
      import { BUFFER, createGuest } from '${new URL('../../test/linux-guest.ts', import.meta.url)}';
      import { nodeHost } from '${new URL('host.ts', import.meta.url)}';
      process.stdin, process.stdout;
      const { call } = createGuest({ host: nodeHost() });
      call('write', 2, '!', 1);
      try {
        for (let size; (size = call('read', 0, BUFFER, 0x8000)) !== 0; ) call('write', 1, BUFFER, size);
      } catch (exit) {
        process.exit(exit.status);
      }`;
    return spawn(process.execPath, ['--import=tsx', '--input-type=module', '-e', script]);
  }

  test('lose nothing when input is late and the reader is slow', async () => {
    const child = spawnCat();
    const input = Buffer.from(Uint32Array.from({ length: 2 ** 19 }, (_, i) => i).buffer);
    await once(child.stderr, 'data');
    await delay(50);
    child.stdin.end(input);
    await delay(100);
    expect(Buffer.concat(await child.stdout.toArray()).equals(input)).toBe(true);
  });

  test('a closed pipe ends the guest quietly with 141', async () => {
    const child = spawnCat();
    child.stdout.destroy();
    child.stdin.end('text');
    const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
    expect([errors.join(''), status]).toEqual(['!', 141]);
  });
});
