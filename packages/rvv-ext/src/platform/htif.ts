import { GuestExit, hex, LanewiseError, valueToBytes } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';
import { STATE } from '../state.ts';
import { CALL, ENOSYS, readCharacter, STREAM, seek, systemCall } from './files.ts';

// The host-target interface of Spike. A command is a device (bits 63:56), a function (55:48) and a payload.

export const COMMAND_BYTES = 8;

const PAYLOAD_BITS = 48;
const DEVICE_AND_FUNCTION = { systemCall: 0x0000, getCharacter: 0x0100, putCharacter: 0x0101 };
/** Marks a console reply as holding a character. */
const CHARACTER_READY = 0x100;
const LARGEST_STATUS = 255;

/** Carries out the command in `tohost`, clears it, and replies in `fromhost`. */
export function obeyTohost(hart: Hart): void {
  const { memory, words } = hart;
  const tohost = words[STATE.tohost / 4];
  const command = hart.load(BigInt(tohost), COMMAND_BYTES);
  if (command === 0n) return;
  const payload = BigInt.asUintN(PAYLOAD_BITS, command);
  const reply = carryOut(hart, command, payload, tohost);
  memory.write(tohost, new Uint8Array(COMMAND_BYTES));
  const fromhost = words[STATE.fromhost / 4];
  if (reply === undefined || fromhost === 0) return;
  memory.write(fromhost, valueToBytes(command - payload + BigInt(reply), COMMAND_BYTES));
}

function carryOut(hart: Hart, command: bigint, payload: bigint, tohost: number): number | undefined {
  switch (Number(command >> BigInt(PAYLOAD_BITS))) {
    case DEVICE_AND_FUNCTION.systemCall:
      if (payload & 1n) throw new GuestExit(exitStatus(payload >> 1n));
      hart.store(payload, 8, proxyCall(hart, payload));
      return 1;
    case DEVICE_AND_FUNCTION.getCharacter: {
      const character = readCharacter(hart);
      return character < 0 ? undefined : CHARACTER_READY | character;
    }
    case DEVICE_AND_FUNCTION.putCharacter:
      // The character is the command's first byte.
      systemCall(hart, CALL.write, STREAM.stdout, tohost, 1);
      return undefined;
    default:
      throw new LanewiseError(
        `the program wrote ${hex(command)} to tohost; only system calls and the console are supported`,
      );
  }
}

/** A failing test reports its number, which must not wrap round to success. */
function exitStatus(code: bigint): number {
  return Number(code % 256n) || (code === 0n ? 0 : LARGEST_STATUS);
}

/** `block` holds the call's number and then its arguments, as 64-bit words. */
function proxyCall(hart: Hart, block: bigint): bigint {
  const word = (index: number): bigint => hart.load(block + BigInt(8 * index), 8);
  const call = Number(word(0));
  switch (call) {
    case CALL.exit:
    case CALL.close:
      return systemCall(hart, call, word(1));
    case CALL.read:
    case CALL.write:
      return systemCall(hart, call, word(1), word(2), word(3));
    case CALL.lseek:
      return seek(hart, word(1), BigInt.asIntN(64, word(2)), word(3));
    case CALL.openat:
      // The third argument is the length of the path.
      return systemCall(hart, call, word(1), word(2), word(4), word(5));
    default:
      return -ENOSYS;
  }
}
