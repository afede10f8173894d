import { test } from 'vitest';
import { VectorRunner } from '../../packages/conformance/src/index.ts';
import { readData, writeData } from '../../packages/toolkit/src/index.ts';
import { Random } from '../../packages/toolkit/src/testing.ts';
import { fuzz } from './harness.ts';
import { mutateBytes, mutateText, mutateValue } from './mutate.ts';
import { LIBRARIES, textsIn, vectorCases } from './seeds.ts';

const TYPES = ['i8', 'u16', 'i64', 'f16', 'bf16', 'f32', 'f64', 'q15', 'q32.32'];

/** A mutant is often read as another type than its seed was. */
function fuzzData(name, seeds, mutate) {
  return fuzz(name, {
    seeds,
    count: 100,
    mutate: ({ contents, ...options }, random) => ({
      ...options,
      ...(random.chance(0.4) && { type: random.pick(TYPES), complex: random.chance(0.3) }),
      contents: mutate(contents, random),
    }),
    read: ({ contents, ...options }) => readData(Buffer.from(contents), name, options),
  });
}

test('CSV', async () => {
  const seeds = [
    ...textsIn('lapu128/examples', /\.csv$/).map((contents) => ({ contents, type: 'q32.32', complex: true })),
    { contents: 'Weights\n\na,b,c\n1,-2,0x7f\n"4", 5 ,6\n', type: 'i8' },
    { contents: 'sep=;\n1,5;-2,25e-3\nnan;inf\n', type: 'f32' },
    { contents: '# taps\n0.5\t-0.25\n0.125\t0\n', type: 'q15' },
    { contents: 're im\n1.5 2\n3 4\n', type: 'f64', complex: true },
  ];
  await fuzzData('a.csv', seeds, mutateText);
});

test('hex', async () => {
  const seeds = [
    { contents: '// code\n@10 dead_beef 00000001 /* gap */ @20 ffffffff\n' },
    { contents: '1 7ff\n0x400\n', type: 'i16', wordBits: 11 },
  ];
  await fuzzData('a.hex', seeds, mutateText);
});

test('.npy', async () => {
  const arrays = ['i8', 'f16', 'f64', 'i64'].map((type) => {
    const shape = { i8: [2, 3, 8], f16: [4, 6], f64: [6], i64: [1, 6] }[type];
    return writeData({ bytes: new Random(type).bytes(48), type, shape }, 'npy');
  });
  await fuzzData(
    'a.npy',
    arrays.map((contents) => ({ contents })),
    (file, random) => {
      if (random.chance(0.4)) return mutateBytes(file, random);
      const end = file.indexOf(0x0a, 10) + 1;
      const written = Buffer.from(file.subarray(10, end)).toString().trim();
      const edited = mutateText(random.chance(0.5) ? written : written.replace('False', 'True'), random);
      const header = Buffer.from(edited).subarray(0, 0xffff);
      const length = Uint8Array.of(header.length, header.length >> 8);
      return Buffer.concat([file.subarray(0, 8), length, header, file.subarray(end)]);
    },
  );
});

test.each([...Object.keys(LIBRARIES), 'numerics'])('vector files for %s', async (target) => {
  // The runner turns whatever a case throws into a failure, so a crash must be told by its message.
  const onFailure = ({ message }) => {
    if (/^internal error/.test(message)) throw new Error(message);
  };
  const runner = new VectorRunner({ engines: ['reference'], onFailure });
  const cases = vectorCases(target).filter((it) => JSON.stringify(it).length < 2000);
  await fuzz(`${target} vectors`, {
    seeds: cases.map(({ config, ...it }) =>
      [{ format: 1, target, config }, it].map((line) => JSON.stringify(line)).join('\n'),
    ),
    count: 20,
    mutate(text, random) {
      if (random.chance(0.3)) return mutateText(text, random);
      const lines = text.split('\n');
      const index = random.chance(0.2) ? 0 : 1;
      lines[index] = JSON.stringify(mutateValue(JSON.parse(lines[index]), random)) ?? '';
      return lines.join('\n');
    },
    read: (text) => runner.run('a.jsonl', text.split('\n')),
  });
});
