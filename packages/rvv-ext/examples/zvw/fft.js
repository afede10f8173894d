// A 1024-point FFT in SC16, against the transform in doubles.
//
//   node fft.js
import { fromSc16, machineWith, randomNumbers, snr, times, toSc16, transform } from './signals.js';

const POINTS = 1024;

// Parts within 32768 / sqrt(2) cannot saturate when they are rotated.
const random = randomNumbers(1);
const input = times(POINTS, () => times(2, () => Math.round(23000 * (2 * random() - 1))));

const machine = machineWith('fft.s');
const data = machine.alloc(toSc16(input));
// There are ten stages, so the result ends where the input began.
machine.call('fft', data, machine.alloc(new Int32Array(POINTS)), POINTS);

console.log(`${POINTS}-point FFT: SNR ${snr(transform(input), fromSc16(data.read())).toFixed(1)} dB`);
