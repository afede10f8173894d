const TYPES = ['unsigned', 'unsigned long long', 'float', 'double', 'lanes'];
const FUNCTIONS = 12;

/**
 * C with no undefined behaviour, whose `work(seed)` calls `yield` from random loops, switches, jumps and
 * expressions. `below(n)` gives a random number.
 */
export function randomProgram(below: (limit: number) => number): string {
  let labels = 0;
  const pick = (items) => items[below(items.length)];

  // An expression has at most one call, and the call changes no local, so the order cannot matter.
  const operand = () =>
    pick(['a', 'b', '(unsigned)(wide >> 9)', 'v[1]', 'kept[a & 7]', '(unsigned)f', '(unsigned)d']);
  const pure = () => `(${operand()} ${pick(['+', '^', '*', '-'])} ${operand()} + ${below(99)})`;
  const call = (level) => {
    const args = `(${pure()}, wide, f, d, v)`;
    const choices = [`yield(${pure()})`, `pointer(${pure()})`];
    const callee = below(level + 1);
    return pick([...choices, `fold${callee % TYPES.length}(g${callee}${args})`, `table[a & 1]${args}`]);
  };

  function statement(level, depth, inLoop) {
    const inner = (loop = inLoop) =>
      `{ ${statement(level, depth - 1, loop)} ${statement(level, depth - 1, loop)} }`;
    const simple = [
      () => `a = ${pure()} + ${call(level)};`,
      () => `wide = wide * 31 + ${call(level)};`,
      () => `f = f * 0.5f + (${call(level)} & 255);`,
      () => `d = d * 0.25 + (${call(level)} & 4095);`,
      () => `v = v * 3 + ${call(level)};`,
      () => `kept[b & 7] = ${call(level)};`,
      () => `b ^= a & 4 ? ${call(level)} : ${pure()};`,
      () => `if (${pure()} % 3 == 0) ${inLoop ? pick(['break', 'continue', 'goto out']) : 'goto out'};`,
    ];
    const compound = [
      () => `if (${call(level)} & 8) ${inner()} else ${inner()}`,
      () => `for (unsigned i = a % 3 + 1; i--;) ${inner(true)}`,
      () => `switch (${pure()} % 5) { case 0: ${inner()} case 1: ${inner()} break; case 3: ${inner()} }`,
      () => {
        const label = `into${labels++}`;
        return `{ int i = 2; if (b & 1) goto ${label}; while (i-- > 0) { ${inner(true)} ${label}: a += ${call(level)}; } }`;
      },
    ];
    return pick(depth > 0 && below(4) > 0 ? compound : simple)();
  }

  const parameters = 'unsigned a, unsigned long long wide, float f, double d, lanes v';
  const functions = Array.from({ length: FUNCTIONS }, (_, level) => {
    const type = TYPES[level % TYPES.length];
    const hash = 'a + b + (unsigned)wide + (unsigned)f + (unsigned)d + v[0] + v[3] + kept[b & 7]';
    return `${below(3) ? '__attribute__((noinline))' : ''} static ${type} g${level}(${parameters}) {
      unsigned b = a * 7, kept[8] = {a, 1, 2, 3};
      if (fuel[task]-- <= 0) goto out;
      ${statement(level, 2, false)} ${statement(level, 2, false)}
      out: return ${type === 'lanes' ? 'v + ' : ''}((${hash}) & 0xffffff);
    }`;
  });
  const folds = TYPES.map(
    (type, i) => `static unsigned fold${i}(${type} x) { return x${i === 4 ? '[2]' : ''}; }`,
  );
  const calls = functions.map(
    (_, n) => `seed = yield(fold${n % TYPES.length}(g${n}(seed, seed, 1, 2, (lanes){seed})));`,
  );
  return `typedef unsigned lanes __attribute__((vector_size(16)));
    unsigned yield(unsigned), (*volatile pointer)(unsigned) = yield;
    int task, fuel[2];
    static unsigned g0(${parameters}), g5(${parameters});
    unsigned (*table[2])(${parameters}) = {g0, g5};
    ${[...folds, ...functions].join('\n')}
    void work(unsigned seed) { ${calls.map((text) => `fuel[task] = 40; ${text}`).join('\n')} }`;
}
