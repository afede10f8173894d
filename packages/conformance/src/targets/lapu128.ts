import { assemble, createMachine, type Machine, target } from '@lanewise/lapu128';
import { sharedMachine } from '../workloads/call-kernel.ts';
import type { Lanes } from '../workloads/workload.ts';
import type { HostedVariant, KernelHost, TargetFacts, Tolerance } from './facts.ts';
import { NO_FLOATS } from './shared.ts';

const PROFILES = ['v0.6', 'tools'] as const;
/** Where the lowest bit of an integer or of a Q15 number lies in a Q32.32 part. A Q15 result is its top 16 bits. */
const SHIFT = { integer: 32n, q15: 17n, q15Result: 48n };
const NO_WINDOWS = 'a vector load starts at the edge of a bank, so no window can slide';

const UNROUNDED: Tolerance = {
  bound: '2 LSB for each stage',
  reason: 'it keeps 32 fraction bits between stages, where the definition keeps 15',
  limit: ({ size: { n } }, index) => 2 * (1 + Math.floor(index / (2 * n))),
};

/** There are no calls or addresses: sizes are assembler symbols, inputs fill banks 0 and 1, and bank 2 is the output. */
const host: KernelHost = ({ workload, name, text, readInclude }, config, engine) => {
  const machine = sharedMachine(target, config, engine);
  const isComplex = workload.endsWith('q15');
  let loadedFor = '';
  return ({ size, inputs }, output) => {
    const symbols = Object.entries({ ...size, q15: Number(isComplex) })
      .map(([key, value]) => `${key.toUpperCase()} = ${value}\n`)
      .join('');
    if (symbols !== loadedFor)
      machine.load(assemble(symbols + text, { ...config, fileName: name, readInclude }));
    loadedFor = symbols;
    machine.pc = 0;
    const [left, right] = Object.values(inputs);
    fillBank(machine, 'bank0', left, size.k ?? size.n, isComplex);
    fillBank(machine, 'bank1', right, size.k ?? size.n / 2, isComplex);
    machine.run();
    const rows = output.length / size.n / (isComplex ? 2 : 1);
    const parts = new BigInt64Array(machine.banks.read('bank2', [rows, size.n]).bytes.slice().buffer);
    output.set(
      output.map((_, i) => Number(isComplex ? parts[i] >> SHIFT.q15Result : parts[2 * i] >> SHIFT.integer)),
    );
  };
};

function fillBank({ banks }: Machine, bank: string, lanes: Lanes, columns: number, isComplex: boolean): void {
  const parts = [...lanes].flatMap((value) =>
    isComplex ? [BigInt(value) << SHIFT.q15] : [BigInt(value) << SHIFT.integer, 0n],
  );
  banks.write(bank, new Uint8Array(BigInt64Array.from(parts).buffer), [parts.length / 2 / columns, columns]);
}

/** With a in the last 16 places of Q32.32, the product is rounded where a Q15 product would be. */
function multiply(profile: (typeof PROFILES)[number], isComplex: boolean): HostedVariant {
  return {
    label: `cmul.c in the last places, ${profile}`,
    open() {
      const machine = createMachine({ profile, engine: 'reference' });
      machine.load(assemble('cmul.c s4, s2, s3', { profile }));
      return (operands) => {
        const [ar, ai, br, bi] = (isComplex ? operands : [operands[0], 0, operands[1], 0]).map(BigInt);
        machine.pc = 0;
        machine.registers.set('s2', BigInt64Array.of(ar, ai));
        machine.registers.set('s3', BigInt64Array.of(br << SHIFT.q15, bi << SHIFT.q15));
        machine.run();
        return [...machine.registers.lanes('s4', BigInt64Array)].slice(0, isComplex ? 2 : 1).map(Number);
      };
    },
  };
}

export const facts: TargetFacts = {
  machine: { target, configs: PROFILES.map((profile) => ({ profile })), data: /^[sv][1-7]$/ },
  neverRun: ['vscale'],

  backends: [
    {
      name: 'lapu128',
      host,
      configs: [
        { vlen: 70, rows: 72, cols: 72 },
        { vlen: 128, rows: 128, cols: 128, profile: 'tools' },
      ],
      kernels: {
        'gemm-s8': { file: 'matmul.asm' },
        'gemm-u8s8': { file: 'matmul.asm' },
        requantise: 'it has no integer shift or narrow, and rounds only towards zero',
        conv3x3: NO_WINDOWS,
        'fir-q15': NO_WINDOWS,
        'cmatmul-q15': { file: 'matmul.asm' },
        'fft-q15': { file: 'fft.asm', tolerance: UNROUNDED },
        'gemm-f32': NO_FLOATS,
      },
    },
  ],

  variants: {
    'q15-multiply': [multiply('v0.6', false)],
    'complex-multiply': PROFILES.map((profile) => multiply(profile, true)),
  },
};
