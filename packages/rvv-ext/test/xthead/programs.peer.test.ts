import { expect, test } from 'vitest';
import { createMachine } from '../../src/index.ts';
import { HARTS } from '../support/suites.ts';
import { compile, machineFor, readBytes, runTool, scratchFolder } from '../support/tools.ts';

const folder = scratchFolder();

// QEMU 7.2 has no XThead, so it runs the same C built without.
test.each(HARTS.filter(({ extensions }) => extensions.includes('xtheadba')))(
  'RV$xlen: C built with XThead prints what QEMU prints without it',
  ({ xlen, extensions, forms }) => {
    const build = (suffix) =>
      compile('clang', 'xthead.c', folder, [
        ...[`--target=riscv${xlen}-linux-gnu`, `-march=rv${xlen}gc${suffix}`],
        ...['-O2', '-static', '-nostdlib', '-ffreestanding', '-mno-relax'],
      ]);
    const expected = `${runTool(`qemu-riscv${xlen}`, [build('')])}`;
    const executable = build(`_${extensions.filter((name) => !/cmo|sync/.test(name)).join('_')}`);

    const machines = [machineFor(executable, { engine: 'reference' }), machineFor(executable)];
    if (xlen === 64) {
      machines.push(createMachine({ cpu: 'c910' }));
      machines[2].load(readBytes(executable));
    }
    for (const machine of machines) {
      expect(machine.run().status).toBe(0);
      expect(machine.stdout).toBe(expected);
    }

    const used = new Set(`${runTool('llvm-objdump-22', ['-d', executable])}`.match(/\bth\.\w+/g));
    const owners = forms
      .filter(({ mnemonic }) => used.has(mnemonic))
      .map(({ details }) => details.feature[0]);
    expect(new Set(owners).size).toBe(8);
    expect(used.size).toBeGreaterThan(xlen === 64 ? 50 : 30);
  },
);
