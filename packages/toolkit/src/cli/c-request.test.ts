import { expect, test, vi } from 'vitest';
import { printError } from './output.ts';
import { runTargetCommand } from './target-command.ts';

vi.mock('./output.ts', async (original) => ({ ...(await original()), printError: vi.fn() }));

const target = { name: 'toy', description: '', options: {} };

test("run hands C to the target's runC", async () => {
  const runC = vi.fn(async () => 7);
  const argv = ['run', 'a.c', 'b.cpp', '-DN=4', '--max-steps', '9', '--', '-x'];
  expect(await runTargetCommand(target, argv, { version: '1', runC })).toBe(7);
  expect(runC.mock.calls[0][0]).toMatchObject({
    files: ['a.c', 'b.cpp'],
    args: ['-x'],
    flags: { define: ['N=4'], maxSteps: '9' },
  });
});

test.each([['--set'], ['--dump']])('run refuses %s with C', async (flag) => {
  const argv = ['run', 'a.c', flag, 'x0=1'];
  expect(await runTargetCommand(target, argv, { version: '1', runC: async () => 0 })).toBe(2);
  expect(printError).toHaveBeenLastCalledWith(`${flag} is for assembly and machine code, not for C`);
});
