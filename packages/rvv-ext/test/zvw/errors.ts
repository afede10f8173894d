import { fitNonlinearTable } from '../../src/extensions/zvw/index.ts';
import { assemble, createMachine } from '../../src/index.ts';

const options = { isa: 'rv32gcv_zvw', vlen: 1024 };

const machine = createMachine(options);
machine.load(
  assemble(
    `evaluate: # table, vnlcr, inputs, fraction bits, count, exponents
      vlnlp.s (a0); csrw vnlcr, a1
    1:vsetvli t0, a4, e32, m8, tu, mu
      vle32.v v8, (a2); vmv.s.x v1, a3; vmv.v.i v16, -7
      vnlm.vs v16, v8, v1; vnle.vs v24, v8, v1
      vse32.v v16, (a2); vse32.v v24, (a5)
      sub a4, a4, t0; slli t0, t0, 2; add a2, a2, t0; add a5, a5, t0
      bnez a4, 1b
      ret`,
    options,
  ),
);

/** What `vnlm` and `vnle` give for inputs with `fractionBits`. An element that is left alone is -7. */
export function evaluate(name, segments, inputs: number[], fractionBits: number) {
  const { table, vnlcr } = fitNonlinearTable(name, segments);
  const [values, exponents] = [0, 1].map(() => machine.alloc(Int32Array.from(inputs)));
  machine.call('evaluate', machine.alloc(table), vnlcr, values, fractionBits, inputs.length, exponents);
  return { mantissas: [...values.read()], exponents: [...exponents.read()] };
}

/** `input` maps [0, 1) to the values tried. Those of the powers span 2^-6 to 2^6. */
const wide = { fractionBits: 24, input: (at) => 2 ** (12 * at - 6) };
const FUNCTIONS = {
  reciprocal: { ...wide, exact: (x) => 1 / x, isRelative: true },
  sqrt: { ...wide, exact: Math.sqrt, isRelative: true },
  rsqrt: { ...wide, exact: (x) => 1 / Math.sqrt(x), isRelative: true },
  log2: { ...wide, exact: Math.log2 },
  arctan: { fractionBits: 30, input: (at) => 2 * at - 1, exact: (x) => Math.PI / 4 + Math.atan(x) },
};

export const NAMES = Object.keys(FUNCTIONS);

export function worstError(name, segments, samples) {
  const { fractionBits, input, exact, isRelative } = FUNCTIONS[name];
  const inputs = Array.from({ length: samples }, (_, i) =>
    Math.round(input(i / samples) * 2 ** fractionBits),
  );
  const { mantissas, exponents } = evaluate(name, segments, inputs, fractionBits);
  return inputs.reduce((worst, a, i) => {
    const expected = exact(a / 2 ** fractionBits);
    const error = mantissas[i] / 2 ** exponents[i] - expected;
    return Math.max(worst, Math.abs(isRelative ? error / expected : error));
  }, 0);
}
