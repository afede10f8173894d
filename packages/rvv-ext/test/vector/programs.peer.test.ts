import { expect, test } from 'vitest';
import { compile, machineFor, runTool, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();

test.each([
  ['vector-intrinsics.c', 'vle8ff.v'],
  ['vector-loops.c', 'vlseg3e8.v'],
])("%s gives QEMU's output at three vector lengths", (source, witness) => {
  const flags = ['-march=rv64gcv_zvfh', '-O2', '-fwrapv', '-fno-math-errno', '-static', '-lm'];
  const path = compile('clang', source, folder, flags);
  for (const vlen of [128, 256, 1024]) {
    const cpu = `rv64,v=true,vlen=${vlen},vext_spec=v1.0,Zfh=true`;
    const expected = `${runTool('qemu-riscv64', ['-cpu', cpu, path])}`;
    const machines = [{ engine: 'reference' }, { jitThreshold: 3 }].map((it) =>
      machineFor(path, { vlen, ...it }),
    );
    for (const machine of machines) {
      expect(machine.run()).toMatchObject({ reason: 'exit', status: 0 });
      expect(machine.stdout).toBe(expected);
    }
    expect([...machines[0].statistics.byReference.keys()]).toContain(witness);
  }
});
