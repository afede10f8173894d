import { configOf } from '@lanewise/toolkit/isa';
import { Random } from '@lanewise/toolkit/testing';
import { expect, test } from 'vitest';
import { DEPTH } from '../../../../test/support/cases.ts';
import { xtensor } from '../../src/extensions/xtensor/index.ts';
import { assemble, createMachine } from '../../src/index.ts';
import { target } from '../../src/target.ts';
import { range } from './model/scene.ts';
import { LANE, lay, MODELS, stage } from './model/staging.ts';

const config = { isa: 'rv64gcv_xtensor' };
const { plan } = target.configure(configOf(target, config));
const machine = createMachine({ ...config, memory: 2 ** 24 });
const local = Buffer.from(machine.memory.wasm.buffer, plan.layoutOf(xtensor).local, 32 * LANE);

const CAN_OVERFLOW =
  /^(add|sub|mul|mac|abs|f(add|sub|mul|mac|div)|cvt\.(i2i|f2.)|sfu\.(rsqrt|taylor)|[dr]q[01]|f?(dw)?conva?|f?(fc)?mma?\.\w+|(roi)?pool\.f?avg)$/;
const MOST_SCENES = 60;

test('every tensor instruction that can overflow reports, at the element that the model says holds the bound', () => {
  const failures = [];
  for (const mnemonic of Object.keys(MODELS).filter((it) => CAN_OVERFLOW.test(it))) {
    const random = new Random(mnemonic);
    let reported = false;
    for (let number = 0; number < DEPTH || (!reported && number < MOST_SCENES); number++) {
      const { setUp, use, locals } = stage(mnemonic, random, true);
      machine.load(assemble([...setUp, ...use].join('\n'), config), { bare: true });
      for (const placed of locals) lay(local, placed, placed.dense.before);
      const events = [];
      const watch = machine.watchNumerics({ onEvent: (event) => events.push(event) });
      machine.run();
      watch.stop();
      reported ||= events.length > 0;

      const out = locals.find(({ register }) => use.at(-1).split(/[ ,]/)[1] === register);
      const image = () =>
        Buffer.concat(range(32).map((lane) => local.subarray(lane * LANE, lane * LANE + out.end)));
      const written = image();
      lay(local, out, out.dense.after);
      if (!written.equals(image())) failures.push(`${use.at(-1)}: the watch changed the result`);
      const isInteger = !/^(f|sfu|dq0|cvt\..2f|.*favg)/.test(mnemonic);
      for (const { kind, lane, laneBits, result } of events.filter(
        (it) => isInteger && it.kind === 'saturated' && !mnemonic.includes('rq0'),
      )) {
        const held = BigInt.asUintN(laneBits, BigInt(out.dense.after[lane]));
        if (held !== BigInt.asUintN(laneBits, BigInt(result)))
          failures.push(`${use.at(-1)}: ${lane} is not ${kind}`);
      }
    }
    if (!reported) failures.push(`${mnemonic} reported nothing`);
  }
  expect(failures).toEqual([]);
});
