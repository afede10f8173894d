import { f32, wrapSigned } from '@lanewise/numerics';
import type { Definition } from '../../../define.ts';
import { elementWise } from '../element-wise.ts';
import { FloatResult, floatEnvironment } from '../floats.ts';
import { calculation, GROUP } from '../forms.ts';
import { constantScale, floatSaturator, saturator, scaleTable, shiftedProduct } from '../integers.ts';
import { Constant, type Parameter, parameter, requireBits, type Source } from '../sources.ts';
import type { Tensor } from '../tensor.ts';

/** The two words for each channel. `fromConstant` makes them from the factor and zero point of a CR. */
function floatScale(
  scale: Source,
  out: Tensor,
  fromConstant: (factor: number, zeroPoint: number) => readonly number[],
): Parameter {
  if (!(scale instanceof Constant)) {
    requireBits(scale, 32);
    return parameter(scale, [1, 2], out);
  }
  const { multiplier, zeroPoint } = constantScale(scale);
  const words = fromConstant(multiplier, zeroPoint);
  return (_, index) => words[index];
}

/** float(a − z)·f */
const dequantiseToFloat = elementWise((each, operation) => {
  const { unit } = operation;
  const a = each.integers('a');
  const words = floatScale(operation.source('scale'), each.out, (factor, zeroPoint) => [zeroPoint, factor]);
  const result = new FloatResult(unit, each.out, unit.rounding());
  const nearest = floatEnvironment(unit);
  return (i) => {
    const channel = each.channelOf(i);
    const centred = f32.fromInteger(a(i) - wrapSigned(words(channel, 0), 16), result.environment);
    return result.narrow(f32.multiply(centred, words(channel, 1), nearest));
  };
});

/** sat(round(float(a)·f + o)) */
const requantiseByFloat = elementWise((each, operation) => {
  const { unit } = operation;
  const a = each.integers('a');
  const words = floatScale(operation.source('scale'), each.out, (factor, zeroPoint) => [
    factor,
    f32.fromNumber(zeroPoint),
  ]);
  const [chosen, nearest] = [floatEnvironment(unit, unit.rounding()), floatEnvironment(unit)];
  const saturate = floatSaturator(unit, each.out, chosen.rounding);
  return (i) => {
    const channel = each.channelOf(i);
    const product = f32.multiply(f32.fromInteger(a(i), chosen), words(channel, 0), nearest);
    return saturate(f32.toNumber(f32.add(product, words(channel, 1), nearest)));
  };
});

/** Dequantising is sat(sh((a − z)·m, s)), and requantising is sat(sh(a·m, s) + z). */
function byInteger(direction: 'dequantise' | 'requantise'): ReturnType<typeof elementWise> {
  return elementWise((each, operation) => {
    const a = each.integers('a');
    const scaleAt = scaleTable(operation.source('scale'), 1, each.out);
    const rounding = operation.unit.rounding();
    const saturate = saturator(operation.unit, each.out);
    return (i) => {
      const { multiplier, shift, zeroPoint } = scaleAt(each.channelOf(i), 0);
      const [before, after] = direction === 'dequantise' ? [zeroPoint, 0] : [0, zeroPoint];
      return saturate(shiftedProduct(a(i) - before, multiplier, 0, shift, rounding) + after);
    };
  });
}

const SMALLEST_GROUP = 32;

/** (a − offset)·scale, where each group along W has a word with the offset above the scale. */
const dequantiseGroups = elementWise((each, operation) => {
  const { out } = each;
  const [batches, channels, height, width] = out.shape;
  const groupSize = SMALLEST_GROUP << operation.fields.gsize;
  const groups = Math.ceil(width / groupSize);
  const scale = operation.tensor('scale').requireShape([batches, channels, height, groups], out);
  requireBits(out, 16);
  requireBits(operation.source('a'), 4, 8);
  requireBits(scale, 32);
  const [a, words] = [each.integers('a'), scale.read()];
  const { format, environment } = new FloatResult(operation.unit, out);
  return (i) => {
    const word = words[Math.floor(i / width) * groups + Math.floor((i % width) / groupSize)];
    // Both 16-bit formats hold every 8-bit integer exactly.
    const centred = format.subtract(format.fromInteger(a(i), environment), word >>> 16, environment);
    return format.multiply(centred, word & 0xffff, environment);
  };
});

export function quantisation(): Definition[] {
  const group = GROUP.quantisation;
  return [
    calculation(group, 0, 'dq0 out, a, scale', 'Dequantise to floats', dequantiseToFloat),
    calculation(group, 1, 'rq0 out, a, scale', 'Requantise by a float scale', requantiseByFloat),
    calculation(
      group,
      2,
      'dq1 out, a, scale',
      'Dequantise by a multiplier and a shift',
      byInteger('dequantise'),
    ),
    calculation(
      group,
      3,
      'rq1 out, a, scale',
      'Requantise by a multiplier and a shift',
      byInteger('requantise'),
    ),
    calculation(
      group,
      4,
      'dq2 out, a, scale, _gsize',
      'Dequantise groups along W to 16-bit floats',
      dequantiseGroups,
    ),
  ].flat();
}
