import { expect, test } from 'vitest';
import { Locals } from './control.ts';
import { encodeModule } from './module.ts';
import { f32, f64, i32, i64 } from './scalar.ts';
import { f32x4, i16x8, i32x4, i64x2, repeatedLanes, shuffleLanes, v128 } from './simd.ts';

function evaluate(value) {
  const module = new WebAssembly.Module(encodeModule(new Locals().define(value.type, value.code), [], 1));
  const host = {
    memory: new WebAssembly.Memory({ initial: 1 }),
    table: new WebAssembly.Table({ element: 'anyfunc', initial: 0 }),
  };
  return new WebAssembly.Instance(module, { host }).exports.main();
}

const counting = v128.const(0x00000004_00000003_00000002_00000001n);

test.each([
  ['constants at the edges of their encodings', i64.add(i64.add(63, 64), i64.add(-64, -65)), -2n],
  ['the most negative constant', i64.const(2n ** 63n), -(2n ** 63n)],
  ['an unsigned 32-bit constant', i32.shrU(0xffff_fff0, 4), 0x0fff_ffff],
  ['a saturating conversion', i32.truncSatF64S(f64.promote(f32.div(1, 0))), 0x7fff_ffff],
  ['a lane shuffle', i32x4.extract(shuffleLanes(4, counting, repeatedLanes(32, 9), [4, 2, 0, 0]), 1), 3],
  ['a dot product', i32x4.extract(i32x4.dot(repeatedLanes(16, -3), i16x8.splat(7)), 2), -42],
  ['a widening product', i64x2.extract(i64x2.extmulHighS(counting, repeatedLanes(32, -5)), 1), -20n],
  ['a float lane', f32x4.extract(f32x4.sqrt(f32x4.convertS(counting)), 3), 2],
])('%s', (_, value, expected) => {
  expect(evaluate(value)).toBe(expected);
});

test('an operand of the wrong type is caught as the code is built', () => {
  expect(() => i32.add(i64.const(1), 1)).toThrow('an i64 was given where an i32 is needed');
});
