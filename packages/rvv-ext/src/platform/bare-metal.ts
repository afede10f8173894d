import { alignDown, PAGE_BYTES, type Program } from '@lanewise/toolkit/isa';
import type { Hart } from '../cpu.ts';
import { MODE, STATE, X } from '../state.ts';

/** Where Spike and QEMU's boards have their RAM. No Linux program is linked this high. */
const USUAL_RAM = 0x8000_0000;
const RAM_BYTES = 512 * 2 ** 20;
const ANY_ACCESS = { read: true, write: true, execute: true };

/** A Linux program's start-up code needs its own headers, so they are always in a segment. */
export function isLinuxProgram({ elfHeaders, entry }: Program): boolean {
  return !!elfHeaders && entry < USUAL_RAM;
}

/** Gives a loaded program the platform that it was linked for. */
export function startProgram(hart: Hart, program: Program): void {
  const { words } = hart;
  words[STATE.arguments / 4] = Number(hart.unsignedX(X.sp));
  words[STATE.elfFlags / 4] = program.elf ? program.elf.flags + 1 : 0;

  if (isLinuxProgram(program)) return;
  if (program.entry >= USUAL_RAM || program.elf?.type === 'executable') mapRam(hart, program);

  const addressOf = (name: string): number => program.symbols.find((it) => it.name === name)?.address ?? 0;
  words[STATE.tohost / 4] = addressOf('tohost');
  words[STATE.fromhost / 4] = addressOf('fromhost');
  if (words[STATE.tohost / 4] !== 0) words[STATE.mode / 4] |= MODE.hasTohost;
}

/** Bare-metal code keeps its stack and heap beyond its segments, and nothing protects those. */
function mapRam(hart: Hart, { segments }: Program): void {
  const { memory } = hart;
  for (const { address, storedAt, bytes } of segments) {
    mapGaps(hart, address);
    if (storedAt === undefined || storedAt + bytes.length > memory.size) continue;
    mapGaps(hart, storedAt);
    memory.write(storedAt, bytes);
  }
}

function mapGaps({ memory }: Hart, from: number): void {
  const start = alignDown(from, PAGE_BYTES);
  const end = Math.min(start + RAM_BYTES, memory.size);
  let next = start;
  for (const region of [...memory.regionsIn(start, end - start), { start: end, end }]) {
    if (region.start > next) memory.map(next, region.start - next, ANY_ACCESS, 'RAM');
    next = region.end;
  }
  memory.protect(start, end - start, ANY_ACCESS);
}
