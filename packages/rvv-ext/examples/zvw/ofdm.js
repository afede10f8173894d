// Sends 16-QAM over OFDM through echoes, a frequency offset and noise. The receiver in ofdm.s recovers
// the bits, and is measured against the same receiver in doubles.
//
//   node ofdm.js
import { fitNonlinearTable } from '@lanewise/rvv-ext/extensions/zvw';
import {
  add,
  conjugate,
  fromSc16,
  machineWith,
  multiply,
  phasor,
  power,
  randomNumbers,
  scale,
  snr,
  sum,
  times,
  toSc16,
  transform,
} from './signals.js';

const CARRIERS = 256;
const PREFIX = 32;
const SYMBOL = PREFIX + CARRIERS;
/** A training symbol comes before them. */
const DATA_SYMBOLS = 8;

/** In subcarrier spacings. */
const FREQUENCY_OFFSET = -0.13;
const ECHOES = [
  { delay: 0, gain: [0.8, 0.3] },
  { delay: 3, gain: [-0.2, 0.25] },
  { delay: 9, gain: [0.1, -0.1] },
];
const AMPLITUDE = 400;
const NOISE = 150;
const Q13 = 2 ** 13;

const random = randomNumbers(7);
const training = times(CARRIERS, () => phasor(Math.floor(4 * random()) / 4));
const nibbles = times(DATA_SYMBOLS, () => times(CARRIERS, () => Math.floor(16 * random())));

const level = (bits) => (bits & 2 ? -1 : 1) * (bits & 1 ? 3 / 4 : 1 / 4);
const constellation = nibbles.map((symbol) => symbol.map((nibble) => [level(nibble), level(nibble >> 2)]));

function transmit() {
  return [training, ...constellation].flatMap((carriers) => {
    const samples = transform(carriers, +1).map((x) => scale(x, CARRIERS * AMPLITUDE));
    return [...samples.slice(-PREFIX), ...samples];
  });
}

function channel(sent) {
  return sent.map((_, i) => {
    const echoed = sum(ECHOES.map(({ delay, gain }) => multiply(sent[i - delay] ?? [0, 0], gain)));
    const noise = times(2, () => NOISE * (random() - random()));
    return add(multiply(echoed, phasor((FREQUENCY_OFFSET * i) / CARRIERS)), noise).map(Math.round);
  });
}

function receiveInDoubles(frame) {
  const repeated = times(frame.length, (i) => i).filter(
    (i) => i % SYMBOL >= PREFIX / 2 && i % SYMBOL < PREFIX,
  );
  const [u, v] = sum(repeated.map((i) => multiply(frame[i + CARRIERS], conjugate(frame[i]))));
  const offset = Math.atan2(v, u) / (2 * Math.PI * CARRIERS);
  const corrected = frame.map((x, i) => multiply(x, phasor(-offset * i)));
  const [trained, ...symbols] = times(1 + DATA_SYMBOLS, (n) =>
    transform(corrected.slice(n * SYMBOL + PREFIX, (n + 1) * SYMBOL)),
  );
  const response = trained.map((y, k) => multiply(y, conjugate(training[k])));
  return symbols.flatMap((carriers) =>
    carriers.map((y, k) => scale(multiply(y, conjugate(response[k])), 1 / power(response[k]))),
  );
}

function receiveWithZvw(samples) {
  const machine = machineWith('ofdm.s', 'fft.s');
  const tableOf = (name) => {
    const { table, vnlcr } = fitNonlinearTable(name, 16);
    return [machine.alloc(table), vnlcr];
  };
  const frame = machine.alloc(toSc16(samples));
  const known = machine.alloc(toSc16(training.map((x) => scale(x, 32767))));
  const [trained, carriers, scratch] = times(3, () => machine.alloc(new Int16Array(2 * CARRIERS)));
  const decided = machine.alloc(new Uint8Array(CARRIERS));
  const reciprocal = tableOf('reciprocal');

  const offset = machine.call('estimate_offset', frame, 1 + DATA_SYMBOLS, ...tableOf('arctan'));
  machine.call('demodulate', frame, 0, offset, trained, scratch);
  const received = { offset: (Number(offset) / 2 ** 32) * CARRIERS, points: [], nibbles: [] };
  for (let symbol = 1; symbol <= DATA_SYMBOLS; symbol++) {
    machine.call('demodulate', frame, symbol, offset, carriers, scratch);
    machine.call('equalise', carriers, trained, known, ...reciprocal);
    machine.call('demap', carriers, decided);
    received.points.push(...fromSc16(carriers.read()).map((x) => scale(x, 1 / Q13)));
    received.nibbles.push(...decided.read());
  }
  return received;
}

const frame = channel(transmit());
const received = receiveWithZvw(frame);
const sent = nibbles.flat();
const wrongBits = sent.flatMap((nibble, i) =>
  [1, 2, 4, 8].filter((bit) => (nibble ^ received.nibbles[i]) & bit),
);

console.log(`frequency offset: ${received.offset.toFixed(3)} subcarriers, of ${FREQUENCY_OFFSET.toFixed(3)}`);
console.log(`bit errors: ${wrongBits.length} of ${4 * sent.length}`);
console.log(`against the points sent: SNR ${snr(constellation.flat(), received.points).toFixed(1)} dB`);
console.log(`against doubles: SNR ${snr(receiveInDoubles(frame), received.points).toFixed(1)} dB`);
