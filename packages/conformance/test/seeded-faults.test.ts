// The suite must be able to fail. Each fault goes into a target's own semantics, and not into the runner.

import { join } from 'node:path';
import { wrapSigned } from '@lanewise/numerics';
import { InstructionTable } from '@lanewise/toolkit/isa';
import { afterEach, expect, test, vi } from 'vitest';
import * as ztachip from '../../ztachip/src/engine/arithmetic.ts';
import { bundledVectors, runVectorFiles } from '../src/node.ts';
import { sharedMachines } from '../src/workloads/call-kernel.ts';
import { runWorkloads } from '../src/workloads/table.ts';

// A machine keeps what it has decoded, with or without the fault.
afterEach(() => {
  vi.restoreAllMocks();
  sharedMachines.clear();
});

/** Makes each form of one mnemonic do what the same form of another does. */
const confuse = (mnemonic, other) => () => {
  const { decode } = InstructionTable.prototype;
  vi.spyOn(InstructionTable.prototype, 'decode').mockImplementation(function (word) {
    const decoded = decode.call(this, word);
    if (decoded?.instruction.mnemonic !== mnemonic) return decoded;
    const syntax = decoded.instruction.syntax.replace(mnemonic, other);
    const twin = this.formsOf(other).find((form) => form.syntax === syntax && form.kind === 'instruction');
    return { ...decoded, instruction: twin ?? decoded.instruction };
  });
};

const vectors = (path, instructions) => async () => {
  const messages = [];
  const onFailure = ({ message }) => messages.push(message);
  const report = await runVectorFiles([join(bundledVectors(), path)], {
    engines: ['reference'],
    instructions,
    onFailure,
  });
  expect(report.passed + report.failed).toBeGreaterThan(0);
  return messages;
};

const kernels = (target, workload) => async () => {
  const cells = await runWorkloads({
    targets: [target],
    workloads: [workload],
    engines: ['reference'],
    jobs: 1,
  });
  return cells.flatMap(({ failure }) => failure?.message ?? []);
};

const unsaturated = () => vi.spyOn(ztachip, 'toData').mockImplementation((exact) => wrapSigned(exact, 12));
const mixedUp = () =>
  vi.spyOn(ztachip.VECTOR_OPERATIONS, 'multiplyAdd').mockImplementation((a, b, sum) => sum - a * b);

test.each([
  [
    'arm-mm',
    'wrong rounding',
    confuse('sqrdmulh', 'sqdmulh'),
    vectors('arm-mm/neon-requant.jsonl.gz', ['sqrdmulh']),
  ],
  ['arm-mm', 'no saturation', confuse('sqxtn', 'xtn'), kernels('arm-mm', 'requantise')],
  ['arm-mm', 'swapped lanes', confuse('zip1', 'uzp1'), vectors('arm-mm/kernel-neon.jsonl.gz', ['zip1'])],
  [
    'rvv-ext',
    'wrong rounding',
    confuse('vssra.vx', 'vsra.vx'),
    vectors('rvv-ext/rvv-fixed.jsonl.gz', ['vssra.vx']),
  ],
  [
    'rvv-ext',
    'no saturation',
    confuse('vsadd.vv', 'vadd.vv'),
    vectors('rvv-ext/rvv-fixed.jsonl.gz', ['vsadd.vv']),
  ],
  [
    'rvv-ext',
    'swapped lanes',
    confuse('vslide1up.vx', 'vslide1down.vx'),
    vectors('rvv-ext/rvv-permute.jsonl.gz', ['vslide1up.vx']),
  ],
  ['c66x', 'wrong rounding', confuse('cmpyr1', 'cmpyr'), kernels('c66x', 'fft-q15')],
  ['c66x', 'no saturation', confuse('sshl', 'shl'), kernels('c66x', 'requantise')],
  ['c66x', 'swapped lanes', confuse('packlh2', 'packhl2'), kernels('c66x', 'cmatmul-q15')],
  [
    'lapu128',
    'swapped lanes',
    confuse('creal.c', 'cimag.c'),
    vectors('lapu128/v0.6-scalar.jsonl.gz', ['creal.c']),
  ],
  ['xuantie', 'wrong rounding', confuse('vrmulh.s32.rs', 'vrmulh.s32.s'), kernels('xuantie', 'requantise')],
  ['xuantie', 'no saturation', confuse('vshri.s32.lrs', 'vshri.s32.lr'), kernels('xuantie', 'cmatmul-q15')],
  ['xuantie', 'swapped lanes', confuse('mulcs.s16', 'mulcsr.s16'), kernels('xuantie', 'cmatmul-q15')],
  ['ztachip', 'no saturation', unsaturated, vectors('ztachip/alu_saturate')],
  ['ztachip', 'a wrong sign', mixedUp, kernels('ztachip', 'conv3x3')],
])('%s with %s is caught', async (_target, _fault, seed, failures) => {
  expect(await failures()).toEqual([]);
  seed();
  sharedMachines.clear();
  const messages = await failures();
  expect(messages).toContainEqual(expect.stringMatching(/^(wrong |output\[|expected .*\nactual)/));
});
