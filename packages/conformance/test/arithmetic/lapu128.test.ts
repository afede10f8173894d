import { assemble, createMachine } from '@lanewise/lapu128';
import { expect, test } from 'vitest';

// A vector that expects a trap counts for no instruction, and this one never does anything else.
test("vscale is illegal in the author's emulator, and so in the tools profile", () => {
  const machine = createMachine({ profile: 'tools', engine: 'reference' });
  machine.load(assemble('vscale v1, v2, s2', { profile: 'tools' }));
  expect(() => machine.run()).toThrow(expect.objectContaining({ kind: 'illegal-instruction' }));
});
