const LOWEST = -1074;
const HIGHEST = 1023;

// A table, because `2 ** n` is a slow library call that the language does not require to be exact.
const POWERS = /* @__PURE__ */ tabulate();

function tabulate(): Float64Array {
  const powers = new Float64Array(HIGHEST - LOWEST + 1);
  for (let index = 0, power = Number.MIN_VALUE; index < powers.length; index++, power *= 2) {
    powers[index] = power;
  }
  return powers;
}

/** 2^exponent, for an integer exponent from -1074 to 1023. */
export function powerOfTwo(exponent: number): number {
  return POWERS[exponent - LOWEST];
}
