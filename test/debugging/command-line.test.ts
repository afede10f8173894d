// The tests that run commands share this file, so that the targets are loaded once.

import { vi } from 'vitest';
import './commands/gdb.ts';
import './commands/sweep.ts';
import './commands/trace.ts';

vi.mock('node:fs', async (original) => (await import('./streams.ts')).withStreams(await original()));
