/** Keeps a count or an exponent within limits. Unlike `saturate`, this loses no data, so no observer hears of it. */
export function clamp<Value extends number | bigint>(value: Value, min: Value, max: Value): Value {
  if (value < min) return min;
  return value > max ? max : value;
}
