// The conformance selection. Its expected values come from the model; no machine runs here.

import { Random } from '@lanewise/toolkit/testing';
import { lay, MAIN, MODELS, place, stage } from './staging.ts';

const CASES_PER_MNEMONIC = 2;

const HEADER = {
  format: 1,
  target: 'rvv-ext',
  source:
    "plain loops over dense NCHW arrays, from the tensor rulings; the function codes are Lanewise's own",
  basis: 'derived',
  config: { isa: 'rv64gcv_xtensor' },
};

/** Local tensors are loaded from dense copies in main memory, and those that change are stored back. */
function vectorCase(mnemonic: string, number: number) {
  const id = `sg.${mnemonic}/${number}`;
  const random = new Random(id);
  const { scene, setUp, use, locals, globals, mainEnd } = stage(mnemonic, random, true);
  const [loads, stores, inMain] = [[], [], [...globals]];
  let end = mainEnd;
  for (const { dense, register } of locals) {
    const copy = place(random, dense, 'ga7', end, 1);
    inMain.push(copy);
    end = copy.end;
    loads.push(...copy.setUp, `sg.ls.ld ${register}, ga7`);
    if (`${dense.before}` !== `${dense.after}`) stores.push(...copy.setUp, `sg.ls.st ga7, ${register}`);
  }
  const [before, after] = ['before', 'after'].map((when) => {
    const image = new Uint8Array(end);
    for (const placed of inMain) lay(image, placed, placed.dense[when]);
    return {
      mem: { [`0x${MAIN.start.toString(16)}`]: Buffer.from(image.subarray(MAIN.start)).toString('hex') },
    };
  });
  const regs = { tcount: `0x${scene.count.toString(16)}` };
  return { id, asm: [...setUp, ...loads, ...use, ...stores].join('\n'), before, after: { regs, ...after } };
}

export function vectorFile() {
  const cases = Object.keys(MODELS).flatMap((mnemonic) =>
    Array.from({ length: CASES_PER_MNEMONIC }, (_, number) => vectorCase(mnemonic, number)),
  );
  return [HEADER, ...cases].map((line) => `${JSON.stringify(line)}\n`).join('');
}
