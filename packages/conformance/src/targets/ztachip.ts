import { compilePcore, createMachine, mem, pcore } from '@lanewise/ztachip';
import type { HostedVariant, TargetFacts } from './facts.ts';
import { NO_FLOATS } from './shared.ts';
import { host } from './ztachip-hosts.ts';

const TWELVE_BITS = 'its data, and so its multiplier, has 12 bits';

const VECTOR_OPERATIONS = 'copy add subtract multiply multiplyAdd multiplySubtract shiftLeft shiftRight';
const INTEGER_OPERATIONS = 'add subtract multiply shiftLeft shiftRight shiftRightLogical and or xor';

/** Sends x through one statement, and brings it back as an element of `Result`. */
function statement(
  label: string,
  text: string,
  Result: typeof Int16Array | typeof Uint8Array,
): HostedVariant {
  return {
    label,
    open() {
      const machine = createMachine({ engine: 'reference' });
      machine.load(compilePcore(`int16 k::x; _kernel_ void k::f() { ${text} }`));
      const x = pcore('k::x', { pcores: [0], threads: [0] });
      return (operands) => {
        const result = new Result(1);
        machine.transfer(x, mem(Int16Array.from(operands)));
        machine.execute('k::f', { pcores: 1, threads: 1 });
        machine.transfer(mem(result), x);
        return [...result];
      };
    },
  };
}

export const facts: TargetFacts = {
  // There is no machine code, so these are the operations that the pcore language compiles to.
  instructions: () => [
    ...VECTOR_OPERATIONS.split(' ').map((operation) => `vector ${operation}`),
    ...INTEGER_OPERATIONS.split(' ').map((operation) => `integer ${operation}`),
    ...['compare', 'raw', 'clear', 'branch', 'jump'],
  ],

  backends: [
    {
      name: 'ztachip',
      host,
      configs: [{}],
      kernels: {
        'gemm-s8': { file: 'gemm.p' },
        'gemm-u8s8': { file: 'gemm.p' },
        requantise: TWELVE_BITS,
        conv3x3: { file: 'conv3x3.p' },
        'fir-q15': TWELVE_BITS,
        'cmatmul-q15': TWELVE_BITS,
        'fft-q15': TWELVE_BITS,
        'gemm-f32': NO_FLOATS,
      },
    },
  ],

  variants: {
    'rounding-shift': [statement('x >> 2', 'x = x >> 2;', Int16Array)],
    'saturating-narrow': [statement('a transfer to UINT8', '', Uint8Array)],
  },
};
