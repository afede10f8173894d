import { GuestExit } from '../errors.ts';
import { writeBack } from './file-mappings.ts';
import type { Kernel } from './kernel.ts';

export function exit(kernel: Kernel, status: number, signal?: number): never {
  writeBack(kernel, 0, kernel.memory.size);
  throw new GuestExit(status & 0xff, signal);
}
