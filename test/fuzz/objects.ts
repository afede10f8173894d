import { fuzz } from './harness.ts';
import { mutateBytes } from './mutate.ts';

/** Links each set of files with one of them damaged, then loads the program and starts it. */
export function fuzzObjects(name: string, { link, createMachine }, seeds: Uint8Array[][], count: number) {
  const machine = createMachine({ engine: 'reference' });
  return fuzz(`${name} objects`, {
    seeds,
    count,
    mutate(files, random) {
      const chosen = random.below(files.length);
      return files.map((bytes, index) => (index === chosen ? mutateBytes(bytes, random) : bytes));
    },
    read(files) {
      const program = link(files.map((bytes, index) => ({ name: `${index}.o`, bytes })));
      machine.load(program);
      machine.symbolAt(program.entry);
      machine.run({ maxSteps: 2 });
    },
  });
}
