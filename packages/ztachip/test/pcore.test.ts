import { StepLimitError } from '@lanewise/toolkit';
import { describe, expect, test } from 'vitest';
import { compilePcore, pcore } from '../src/index.ts';
import { count, ENGINES, loaded } from './support.ts';

const MEMBERS = 'vint16 k::a, k::b, k::z; int16 k::s; vint32 k::A; int k::n; _share vint16 k::t[4];';
const A = [2000, -2000, 100, 7, -7, 0, 1, 50];
const B = [1000, -1000, 100, 3, 3, 5, -1, -50];

describe.each(ENGINES)('%s', (engine) => {
  function after(body: string, threads = 1) {
    const chip = loaded(`${MEMBERS} _kernel_ void k::f() {\n${body}\n}`, { engine });
    chip.set('k::a', A);
    chip.set('k::b', B);
    chip.set('k::t', count(32));
    chip.machine.execute('k::f', { pcores: 1, threads });
    return chip;
  }

  test.each([
    ['z = a + b - b;', [1047, -1048, 100]],
    ['z = 3000;', [952, 952, 952]],
    ['z = 7 / 2 * 2;', [7, 7, 7]],
    ['z = a >> 9;', [3, -4, 0]],
    ['n = 9; z = a >> n;', [250, -250, 12]],
    ['n = -1; z = a << n;', [2000, -2000, 100]],
    ['z = a >> b[3];', [250, -250, 12]],
    ['s = a; z = s;', [2000, -2000, 100]],
    ['s = a; if (tid == 1) n = 1; z = s;', [2000, 2000, 2000]],
    ['A = a; z = (A >> 3) + 1;', [251, 251, 251]],
    ['z = SUB(a, b);', [1000, -1000, 0]],
    ['z = shr(2, a);', [500, -500, 25]],
    ['z = a > -2001 ? 1 : 2;', [1, 1, 1]],
    ['z = a > 0 ? 1 : 2;', [2, 2, 2]],
    ['_VMASK = 5; z = a > 0 ? 1 : 2;', [1, 0, 1]],
    ['z = a[1] < 0 ? 1 : 2;', [2, 2, 2]],
    ['z = a[6] > 0 ? 1 : 2;', [1, 1, 1]],
    ['_VMASK = 2; z[0] = 9; z[2] = a;', [9, 0, 2000]],
    ['vint16 w = {1, 2, 3, 4, 5, 6, 7, 8}; int16 g[2] = {10, 20}; z = w + g[1];', [21, 22, 23]],
    ['vint16 *p; p = &t[2]; z = p[-1];', [8, 9, 10]],
    ['vint16 *p; int16 *q; p = &b; q = p << 3; z = q[1];', [-1000, -1000, -1000]],
    ['int i;\n#pragma unroll\nfor (i = 3; i >= 0; i -= 2) z += t[i];', [32, 34, 36]],
  ])('%s', (body, lanes) => {
    expect(after(body).get('k::z', 3)).toEqual(lanes);
  });

  test.each([
    ['A = a * b;', 2_000_000],
    ['A = a + b + b;', 4000],
    ['A = (a + b) + b;', 3047],
    ['A = a - b + a;', 3000],
    ['A = 1; A = A + a * b + a * b;', 4_000_001],
    ['A = 1; A += -(a * b);', -1_999_999],
    ['vint16 w; w = a * b; A = w;', 2_000_000],
    ['vint16 w; A = 1; w = a * b; A += w;', 2_000_001],
    ['A = 0; if (tid == 1) n = 1; A += a * b;', 2047],
    ['A = a * b; n = 10; z = A >> n;', 1953],
    ['A = a * b; z = A >> 8;', 31_250],
    ['A = a << 20;', 2_097_152_000],
    ['A = 2047; A = A << 20;', 0x7f80_0000],
    ['A = a; _VMASK = 0; A += b;', 3000],
  ])('%s leaves A at %i', (body, value) => {
    expect(after(body).get('k::A', 1)).toEqual([value]);
  });

  test.each([
    ['n = 4000; n = n + 200;', -3992],
    ['n = 4000; n = n > -4000 ? 1 : 2;', 2],
    ['n = -16; n = n >> 2;', -4],
    ['unsigned int u; u = -16; n = u >> 2;', 2044],
    ['n = 1; n = n << 17;', 2],
    ['n = GT(a[2], b[3]);', 97],
    ['n = LT(a[2], b[3]);', 96],
    ['_VMASK = 0x0f; n = GE(a, b);', 0b1101],
    ['n = ASN_RAW(a[1]);', -2000],
    ['int i = 5; n = i++; n = n * 10 + ++i;', 57],
    [
      'int i; for (i = 0, n = 0; ; i++) { if (i == 2) continue; if (i > 4 || !n && i > 1) break; n += i; }',
      8,
    ],
    ['do n++; while (n < 0);', 1],
    ['n = 1; switch (n) { case 0: n += 1; case 1: n += 10; case 2: n += 100; break; default: n = 0; }', 111],
    ['switch (n + 7) { case 0: n = 1; break; default: n = 2; } return; n = 3;', 2],
  ])('%s leaves n at %i', (body, value) => {
    expect(after(body).get('k::n', 1)).toEqual([value]);
  });

  test('sixteen threads adding 1 to a shared word leave 2', () => {
    expect(after('t[0][0] = t[0][0] + 1;', 16).get('k::t', 1)).toEqual([2]);
  });

  test('every thread reads its neighbour before any overwrites it', () => {
    const chip = after('int16 *p; int i; i = tid; p = &t[0][i]; s = p[1] + 100; p[0] = s;', 16);
    expect(chip.get('k::t', 17)).toEqual([...count(16, 101), 16]);
  });

  test('under lockstep the flags of all pcores decide a branch, and under EXE each decides', () => {
    const { machine } = loaded('int k::n; _kernel_ void k::f() { n = pid == 1 ? 5 : 6; }', { engine });
    const firstThreads = () => [0, 16, 32].map((i) => machine.inspect('k::n').values[i]);
    machine.execute('k::f', { pcores: 3 });
    expect(firstThreads()).toEqual([5, 5, 5]);
    machine.execute('k::f', { pcores: 3, lockstep: false });
    expect(firstThreads()).toEqual([6, 5, 6]);
  });

  test('classes overlay one another, and harts do not', () => {
    const chip = loaded('int16 one::s; vint16 one::v; vint16 two::w[2]; _kernel_ void two::f() {}', {
      engine,
    });
    chip.machine.transfer(pcore('one::v'), 3);
    chip.machine.transfer(pcore('one::s'), 4);
    expect(chip.get('two::w', 10)).toEqual([3, 3, 3, 3, 3, 3, 3, 3, 4, 0]);
    expect(chip.machine.inspect('two::w', 1).values.some(Boolean)).toBe(false);
  });

  test('a loop that is longer than one slice of work finishes, and an endless one is stopped', () => {
    expect(after('int i; for (i = 0; i < 3000; i++) n++;').get('k::n', 1)).toEqual([3000]);
    const { machine } = loaded('int k::n;\n_kernel_ void k::f() {\nfor (;;) n++;\n}', {
      engine,
      maxSteps: 99,
    });
    expect(() => machine.execute('k::f')).toThrow(StepLimitError);
    expect(() => machine.execute('k::f')).toThrow('k::f was still running, at k.p:3');
  });
});

describe('mistakes', () => {
  const compileBody = (body: string) =>
    compilePcore(`${MEMBERS}\n_kernel_ void k::f() {\n${body}\n}`, { file: 'k.p' });

  test.each([
    ['z = a / b;', "k.p:3:7: the pcores have no '/' for data"],
    ['n = n % n;', "no '%' for ints"],
    ['n = ~n;', "no '~'"],
    ['z = a & b;', "no '&' for data"],
    ['z++;', "no '++' for data"],
    ['z <<= 1;', "no '<<=' for data"],
    ['vint16 *p; z = *p;', "write 'p[0]'"],
    ['goto end;', "no 'goto'"],
    ['for (int i = 0; ; ) {}', 'declare the counter before'],
    ['z = n;', 'cannot turn one into data'],
    ['n = s;', 'ASN_RAW'],
    ['n = tid < 3;', 'only in a condition'],
    ['z = a * b - A;', 'cannot be subtracted from a product'],
    ['A = A * a;', 'cannot be multiplied'],
    ['A = A + A;', 'only one accumulator'],
    ['z = t;', "'t' takes 1 index"],
    ['z = tt[0];', "did you mean 't'"],
    ['z = 1 / 0;', 'divides by zero'],
    ['break;', 'not inside a loop'],
    ['#pragma unroll\nfor (n = 0; n < tid; n++) z += a;', 'must be a constant'],
    ['#pragma unroll\nfor (n = 0; n < 1100; n++) z += a;', 'out of code memory'],
    ['#pragma unroll\nfor (n = 0; n >= 0; n++) {}', 'out of code memory'],
    ['vint32 more[8];', 'out of accumulators'],
    ['vint16 big[13];', 'out of pcore memory'],
    [
      'vint16 *p, *q, *r, *u, *v; p = q = r = u = v = t; z = p[0] + q[0] + r[0] + u[0] + v[0];',
      'out of pointer',
    ],
    ['int c, d, e, f, g; c = d = e = f = g = tid; z = t[c] + t[d] + t[e] + t[f] + t[g];', 'out of index'],
    [`z = ${'('.repeat(5000)}a;`, 'nested too deeply'],
  ])('%s', (body, message) => {
    expect(() => compileBody(body)).toThrow(message);
  });

  test.each([
    ['_share vint16 k::x[257];', 'out of pcore memory'],
    ['int k::a, k::b, k::c, k::d, k::e;', 'out of registers'],
    ['_share int k::i;', 'only int16 and vint16 can be shared'],
    ['_kernel_ void k::f(_global int a, _global int b, _global int c) {}', 'at most 2'],
    ['int g() { return 1; } int k::n; _kernel_ void k::f() { n = g(); }', 'no call instruction'],
    ['_kernel_ void k::f() {', "expected '}'"],
    ['// nothing', 'no pcore program'],
  ])('%s', (source, message) => {
    expect(() => compilePcore(source)).toThrow(message);
  });

  test('code that misleads is warned of', () => {
    const messages = (body: string) => compileBody(body).warnings.map(({ message }) => message);
    expect(messages('for (n = 0; n < 4; n++) A += a * b;')).toEqual([expect.stringContaining('saturates')]);
    expect(messages('if (s < 0) z = a;')).toEqual([expect.stringContaining('scalar data')]);
    expect(messages('z = 3000;')).toEqual([expect.stringContaining('becomes 952')]);
    expect(messages('for (n = 0; n < 4; n++) { A += a; A += a * b; }')).toEqual([]);
  });
});

test('a header that is shared with C may declare C functions', () => {
  const program = compilePcore(`
    extern void start_blur(unsigned int request, unsigned int *planes[2], long size);
    void stop_blur(char *reason);
    _NT16_ class k;
    _kernel_ void k::f(void) {}`);
  expect(program.operatorNames).toEqual(['k::f']);
});

test('parameters that are only stored or held in the result register take no register', () => {
  const chip = loaded(`
    int k::gain, k::pitch, k::start;
    _kernel_ void k::setup(int step, int origin, int newGain, int newPitch) {
      int row, column;
      row = tid >> 2;
      column = tid & 3;
      start = column * step + row * newPitch + origin * newPitch;
      gain = newGain;
      pitch = newPitch;
    }`);
  for (const [name, value] of Object.entries({ step: 2, origin: 1, newGain: 9, newPitch: 10 })) {
    chip.machine.transfer(pcore(`k::setup.${name}`), value);
  }
  chip.machine.execute('k::setup');
  expect(chip.get('k::start', 6)).toEqual([10, 12, 14, 16, 20, 22]);
});
