import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { LanewiseError } from '../../errors.ts';
import { integerOption } from '../../options.ts';
import type { Session } from '../run/session.ts';
import type { Ending, Supervisor } from '../run/supervisor.ts';
import { Inferior } from './inferior.ts';
import { framed, PacketReader } from './packets.ts';
import { Stub, type StubParts } from './stub.ts';
import { fileForGdb } from './symbol-file.ts';
import type { GdbTarget } from './target.ts';

/** The protocol has no authentication, so it is never offered to another machine. */
const LOOPBACK = '127.0.0.1';

const PORT = integerOption(0, 2 ** 16 - 1, { description: '', default: 0 });

/** A web page can make a browser send a request to a local port, with packets in its body. */
const HTTP_REQUEST = /^[A-Z]+ \//;

/** Runs the guest as gdb says, and by itself once gdb detaches. */
export async function runUnderGdb(
  session: Session,
  target: GdbTarget,
  portText: string,
  supervisor: Supervisor,
): Promise<Ending> {
  const { machine, maxSteps } = session;
  const inferior = new Inferior(machine, maxSteps);
  const parts = { machine, inferior, target, file: fileForGdb(session, target) };
  const wanted = PORT.parse(portText, '--gdb');
  const server = createServer({ noDelay: true });
  await once(server.listen(wanted, LOOPBACK), 'listening').catch(({ code }) => {
    const cause = code === 'EADDRINUSE' ? 'it is in use; give another, or 0 for any' : code;
    throw new LanewiseError(`--gdb cannot listen on port ${wanted}: ${cause}`);
  });
  const place = `${LOOPBACK}:${(server.address() as AddressInfo).port}`;
  supervisor.say(`waiting for gdb on ${place}; connect with gdb-multiarch -ex 'target remote ${place}'\n`);

  const sockets = new Set<Socket>();
  try {
    await new Promise<void>((finish, fail) => {
      // One gdb has the program at a time. If it goes without a word, the next may take over.
      let turn = Promise.resolve(false);
      server.on('error', fail).on('connection', (socket) => {
        sockets.add(socket);
        socket.on('error', () => socket.destroy()).on('close', () => sockets.delete(socket));
        turn = turn.then((isOver) => isOver || serve(socket, parts, supervisor));
        turn.then((isOver) => isOver && finish(), fail);
      });
    });
  } finally {
    server.close();
    for (const socket of sockets) socket.destroySoon();
  }
  return inferior.stop.ending ?? supervisor.run(machine, maxSteps, inferior.steps);
}

/** Serves one connection. Gives true if gdb has finished with the program, and false if it just went away. */
async function serve(socket: Socket, parts: StubParts, supervisor: Supervisor): Promise<boolean> {
  const { inferior } = parts;
  const stub = new Stub(parts);
  const isOver = (): boolean => stub.hasDetached || !!inferior.stop.ending;
  const reader = new PacketReader();
  const requests: string[] = [];
  let lastReply = '';
  let isNew = true;
  let wake = (): void => {};

  socket.setEncoding('latin1');
  socket.on('data', (chunk: string) => {
    if (isNew && HTTP_REQUEST.test(chunk)) return void socket.destroy();
    isNew = false;
    for (const received of reader.read(chunk)) {
      if (received.kind === 'packet') requests.push(received.packet);
      if (received.kind === 'interrupt') inferior.isInterrupted = true;
      const replies = { packet: '+', corrupt: '-', resend: lastReply, interrupt: '' };
      if (stub.wantsAcks) socket.write(replies[received.kind], 'latin1');
    }
    wake();
  });
  socket.on('close', () => {
    inferior.isInterrupted = true;
    wake();
  });

  while (!isOver() && (requests.length > 0 || !socket.destroyed)) {
    const request = requests.shift();
    if (request === undefined) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
      continue;
    }
    const replies = (await stub.answer(request)).map(framed);
    // A Ctrl-C that crossed with a stop must not stop the next run.
    if (requests.length === 0) inferior.isInterrupted = false;
    supervisor.flushTrace();
    lastReply = replies.at(-1) ?? '';
    socket.write(replies.join(''), 'latin1');
  }
  inferior.release();
  inferior.isInterrupted = false;
  return isOver();
}
