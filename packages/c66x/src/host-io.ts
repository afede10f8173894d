// TI's run-time library reaches the host through two labels, on which a debugger sets breakpoints.

import { GuestExit } from '@lanewise/toolkit/isa';
import type { C66Cpu } from './cpu.ts';
import { a } from './state.ts';

/** A request is a length, a command, parameters and data. The reply has no command. */
const REQUEST = { command: 4, parameters: 5, data: 13 } as const;
const REPLY = { parameters: 4, data: 12 } as const;
const COMMANDS = { read: 0xf2, write: 0xf3, getenv: 0xf6, time: 0xf8, clock: 0xf9 } as const;
const SYSTEM_CALLS = { read: 63, write: 64 } as const;
const MOST_DATA_BYTES = 256;

export function attachHost(cpu: C66Cpu, addressOf: (symbol: string) => number | undefined): void {
  const serve = (symbol: string, service: () => void): void => {
    const address = addressOf(symbol);
    if (address !== undefined) cpu.services.set(address, service);
  };
  const buffer = addressOf('__CIOBUF_') ?? addressOf('_CIOBUF_');
  if (buffer !== undefined) serve('C$$IO$$', () => answer(cpu, buffer));
  if (addressOf('C$$EXIT') === undefined) return;

  // By the time that exit() reaches the label, its argument is gone. Without exit(), this is abort().
  let status = 128 + 6;
  serve('exit', () => {
    status = cpu.registers[a(4)] & 0xff;
  });
  serve('C$$EXIT', () => {
    throw new GuestExit(status);
  });
}

/** The standard streams work. Whatever else is asked for fails. */
function answer({ memory, system, cycles }: C66Cpu, buffer: number): void {
  const request = new DataView(memory.read(buffer, REQUEST.data).buffer);
  const command = request.getUint8(REQUEST.command);
  const reply = new DataView(new ArrayBuffer(REPLY.data));
  if (command === COMMANDS.read || command === COMMANDS.write) {
    const reads = command === COMMANDS.read;
    const descriptor = request.getUint16(REQUEST.parameters, true);
    const count = Math.min(request.getUint16(REQUEST.parameters + 2, true), MOST_DATA_BYTES);
    const args = [descriptor, buffer + (reads ? REPLY.data : REQUEST.data), count].map(BigInt);
    const moved = Math.max(
      -1,
      Number(BigInt.asIntN(32, system.syscall(reads ? SYSTEM_CALLS.read : SYSTEM_CALLS.write, args))),
    );
    reply.setUint32(0, reads ? Math.max(0, moved) : 0, true);
    reply.setInt16(REPLY.parameters, moved, true);
  } else if (command === COMMANDS.clock) {
    reply.setUint32(REPLY.parameters, cycles, true);
  } else if (command === COMMANDS.getenv) {
    reply.setUint32(0, 1, true);
    memory.write(buffer + REPLY.data, Uint8Array.of(0));
  } else if (command !== COMMANDS.time) {
    reply.setInt32(REPLY.parameters, -1, true);
  }
  memory.write(buffer, new Uint8Array(reply.buffer));
}
