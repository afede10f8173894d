// The protocol itself, without gdb. gdb.peer.test.ts has the real one.

import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { main as arm } from '../../../packages/arm-mm/src/cli.ts';
import { Random } from '../../../packages/toolkit/src/testing/random.ts';
import { commandLine } from '../command.ts';

const { file, run, serve } = commandLine();

const framed = (packet) => {
  const sum = Buffer.from(packet, 'latin1').reduce((total, byte) => total + byte, 0);
  return `$${packet}#${(sum % 256).toString(16).padStart(2, '0')}`;
};

async function client(port) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  let received = '';
  socket.on('data', (chunk) => {
    received += chunk;
  });
  const send = (text) => socket.write(text, 'latin1');

  /** Skips console output. */
  async function reply() {
    for (;;) {
      const match = /\$(?!O[\da-f])([^#]*)#\w\w/.exec(received);
      if (match) {
        received = received.slice(match.index + match[0].length);
        return match[1];
      }
      await once(socket, 'data');
    }
  }

  const ask = (packet) => {
    send(framed(packet));
    return reply();
  };
  return { socket, send, reply, ask };
}

describe('run --gdb', () => {
  test('Ctrl-C stops an endless loop, and a second gdb takes over from one that vanishes', async () => {
    const { port, ended } = await serve(arm, file('k.s', '1: add x0, x0, #1; b 1b'));
    const first = await client(port);
    first.send(`${framed('c')}\x03`);
    expect(await first.reply()).toBe('T02thread:1;');
    expect(await first.ask('p0')).not.toBe('00'.repeat(8));
    first.send(framed('c'));
    first.socket.end();

    const second = await client(port);
    expect(await second.ask('?')).toBe('T02thread:1;');
    expect(await second.ask('vKill;1')).toBe('OK');
    expect(await ended).toMatchObject({ status: 137, err: expect.stringMatching(/killed by gdb at 0x1000/) });
  });

  test('the step limit is a signal, which then ends the run', async () => {
    const { port, ended } = await serve(arm, file('k.s', 'b .'), '--max-steps 5');
    const { ask } = await client(port);
    expect([await ask('s'), await ask('c'), await ask('C18')]).toEqual([
      'T05thread:1;',
      'T18thread:1;',
      'X18',
    ]);
    expect(await ended).toMatchObject({ status: 124, err: expect.stringMatching(/after 5 instructions/) });
  });

  test('malformed packets get an error, and change nothing', async () => {
    const secret = file('secret', 'text');
    const { port, ended } = await serve(arm, file('k.s', 'mov x0, #9; mov x8, #93; svc #0'));
    const browser = await client(port);
    browser.send(`POST / HTTP/1.1\r\n\r\n${framed('k')}`);
    await once(browser.socket, 'close');

    const { ask, send } = await client(port);
    const registers = await ask('g');
    const bad = [
      ...['m', 'm10000', 'mzz,4', 'm0,4', 'm10000,-1', 'mffffffffffffffff,ffffffffffffffff'],
      ...[
        'M10000,4:00',
        'M10000,1:zz',
        'M0,1:00',
        'X10000,2:}',
        'G00',
        'p',
        'pffffff',
        'P0=1',
        'P0=00',
        'P999=00',
      ],
      ...[
        'Z0,',
        'Z2,x,y',
        'czz',
        'Czz',
        'qRcmd,x',
        'qXfer:features:read:target.xml:',
        'vFile:pread:',
        'vFile:open:z',
      ],
    ];
    for (const packet of bad) expect(await ask(packet), packet).toMatch(/^E\w\w$/);
    for (const packet of ['', 'Z9,0,0', 'vCont;x', 'vFile:unlink:00', '\xff\x00'])
      expect(await ask(packet)).toBe('');
    expect(await ask(`vFile:open:${Buffer.from(secret).toString('hex')},0,0`)).toBe('F-1,2');

    // A bad checksum, a packet that never ends, and one that is too long.
    send(`junk$k#00$k${framed(`k${'k'.repeat(2 ** 18)}`)}`);
    const random = new Random('gdb');
    const words = [
      'm',
      'p',
      'z',
      'q',
      'vFile:',
      'pread:',
      'Xfer:features:read:target.xml:',
      '0',
      '1',
      'ffffffff',
      ',',
      ':',
      ';',
    ];
    for (let i = 0; i < 200; i++)
      await ask(Array.from({ length: 1 + random.below(6) }, () => random.pick(words)).join(''));
    expect(await ask('g')).toBe(registers);
    expect(await ask('c')).toBe('W09');
    expect((await ended).status).toBe(9);
  });

  test('says when the port is bad or taken', async () => {
    const source = file('k.s', 'nop');
    expect(await run(arm, source, '--gdb 70000')).toMatchObject({
      status: 2,
      err: expect.stringMatching(/--gdb must be a whole number/),
    });
    const { port, ended } = await serve(arm, source);
    expect(await run(arm, source, `--gdb ${port}`)).toMatchObject({
      status: 2,
      err: expect.stringMatching(/it is in use/),
    });
    expect(await (await client(port)).ask('D')).toBe('OK');
    expect((await ended).status).toBe(0);
  });
});
