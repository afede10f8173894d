import { SourceText } from '@lanewise/toolkit/internal';
import { beforeAll, describe, expect, test } from 'vitest';
import { PreparedApp } from '../../src/host/prepare.ts';
import { type App, checkSources, compileApp } from '../../src/index.ts';
import { build, count } from '../support.ts';

const PCORE = `
  _share int16 k::buf[64];
  vint16 k::v;
  int k::n;
  _kernel_ void k::twice() { v = v * 2; }
  _kernel_ void k::keep(_global int first, _global int second) { n = first * 100 + second; }
  _kernel_ void k::pick() { n = pid == 1 ? 5 : 6; }
  _kernel_ void k::spin() { for (;;) n++; }`;

const PROGRAM = `
#include <stdio.h>
#include <stdlib.h>
#include "../../base/ztalib.h"
#include "../../base/util.h"
#include "../../src/soc.h"
#include "app.p.img"

_Static_assert(1 << DP_ADDR_WIDTH == MAX_DP_ADDR_SIZE && ROUND(9, VECTOR_WIDTH) == 16 && (char)-1 > 0, "");

static int16_t in[64], out[64];

void start(void) {
  for (int i = 0; i < DIM(in); i++) in[i] = i;
  FLUSH_DATA_CACHE();
  ztaInit();
  ztaInitPcore(zta_pcore_img);
}

static void show(int n) {
  for (int i = 0; i < n; i++) printf("%d ", out[i]);
}

void spellings(void) {
  int wide = 1;
  > dtype(int16) pcore(,2)[0][wide ? 0 : 1].k::buf[:3] <= // a comment; with a semicolon
  >   /* another */ Dtype(Int16) Mem((uint32_t)in, 8, 8)[1:][wide > 0 ? 2 : 3],
  > PCORE[0].k::buf[4:2:6] <= DDR(in + 40)[0:1];
  > NOP; LOG_ON; PRINT("a;b", 1); LOG_OFF; EXPORT(spellings); BARRIER;
  > MEM(out, sizeof(out))[0:6] <= PCORE[0].k::buf;
  show(7);
}

void variables(void) {
  int width = 8, pad = 90, first = 1;
  > VAR $rows, $part;
  if (first) {
    > $rows := PAD(pad) MEM(in, 2, width)[$][first:first+1];
  }
  > $part := MEM(out, 4, 3)[$][:];
  first = 5;
  > $part[0] <= $rows[3];
  > $part[1] <= $rows[1:2];
  width = 10;
  pad = 91;
  > $part[2] <= $rows[1];
  show(9);
}

static int calls;
static int16_t offset(int16_t x, void *pparm, uint32_t parm, uint32_t parm2) {
  calls += pparm ? 1000 : 1;
  return x + parm - parm2;
}

void runtime(void) {
  uint32_t job;
  int16_t *bundle = ztaBuildSpuBundle(1, offset, in, 30, 10);
  > SPU <= DTYPE(INT16) MEM(bundle + 1, SPU_LOOKUP_SIZE)[:];
  > PROG(1) <= DTYPE(INT16) MEM(zta_pcore_img + 1, 8)[:];
  > DTYPE(INT16) PCORE[*].root.constant[0:0] <= INT16(7);
  > MEM(out)[0] <= REMAP(0) PCORE[3].root.constant[0];
  > CALLBACK(0, 42);
  ztaJobDone(43);
  show(1);
  printf("%d", calls);
  for (int i = 0; i < 3; i++) printf(" %d", ztaReadResponse(&job) ? (int)job : -1 - (int)job);
}

static int16_t brief(int16_t x, void *pparm, uint32_t parm) {
  return parm;
}

static void mark(void *argument) {
  printf("%d ", (int)argument);
}

void fewerParameters(void) {
  ztaInitStream(ztaBuildSpuBundle(1, brief, 0, 12, 0));
  > MEM(out)[0] <= REMAP(0) PCORE[0].k::buf[0];
  show(1);
  ztaDualHartExecute((void (*)(void *, int))mark, (void *)5);
}

void launches(void) {
  uint32_t ids[] = {$k::twice, $k::keep};
  > PCORE[:][:].k::v <= INT16(1);
  > EXE_LOCKSTEP(ids[0], 2);
  > EXE_LOCKSTEP(ztaBuildKernelFunc($k::twice, 1, 1));
  > k::keep.first <= INT16(3);
  ztaJobDone(9);
  > EXE(ids[1], 1, 1);
}

void separately(void) {
  > EXE(k::pick, 3, 1);
}

static void descend(int hart, int depth) {
  printf("%d%d ", hart, depth);
  ztaTaskYield();
  if (depth < 2 * hart) descend(hart, depth + 1);
}

static void body(void *status, int hart) {
  descend(hart, 0);
  if (status) ztaAbort((int)status);
}

void harts(int status) {
  ztaTaskYield();
  ztaDualHartExecute(body, (void *)status);
}

void fail(int how) {
  uint32_t job, nowhere = 0x7ff00000;
  switch (how) {
  case 0:
    > MEM(nowhere)[0:7] <= INT16(0);
  case 1:
    > MEM(0)[0:7] <= INT16(0);
  case 2:
    > DTYPE(how + 5) MEM(out)[0:7] <= INT16(0);
  case 3:
    > EXE_LOCKSTEP(k::twice, 9);
  case 4:
    > EXE_LOCKSTEP($k::twice);
  case 5:
    while (!ztaReadResponse(&job)) {}
  case 6:
    ztaInitPcore((uint16_t *)in);
  case 7:
    > EXE_LOCKSTEP(k::spin, 1, 1);
  }
}`;

describe('a tensor program', () => {
  let app: App;
  beforeAll(async () => {
    app = await build(PROGRAM, PCORE);
  });

  function call(name: string, ...args: number[]) {
    const system = app.createSystem();
    system.host.call('start');
    system.host.call(name, ...args);
    return system;
  }

  test.each([
    ['spellings', '10 18 26 34 40 0 41 '],
    ['variables', '25 26 90 9 10 90 11 12 91 '],
    ['fewerParameters', '12 5 5 '],
    ['runtime', '27 1255 42 43 -1'],
  ])('%s', (name, output) => {
    expect(call(name).host.stdout).toBe(output);
  });

  test('launches by id and by word, and a finished job overwrites the globals', () => {
    const { machine } = call('launches');
    const v = machine.inspect('k::v').values;
    expect([v[0], v[8], v[128], v[256]]).toEqual([4, 2, 2, 1]);
    expect(machine.inspect('k::n').values[0]).toBe(9);
    const n = call('separately').machine.inspect('k::n').values;
    expect([n[0], n[16], n[32]]).toEqual([6, 5, 6]);
  });

  test('the harts are coroutines', () => {
    expect(call('harts', 0).host.stdout).toBe('00 10 11 12 ');
    expect(() => call('harts', 3)).toThrow('exited with status 3');
  });

  test.each([
    [0, 'MEM(nowhere)', 'outside memory'],
    [1, 'MEM(0)', 'null pointer'],
    [2, 'how + 5', 'DTYPE must be'],
    [3, 'twice, 9', 'pcores must be from 1 to 8, not 9'],
    [4, '($k::twice);', 'not from ztaBuildKernelFunc'],
    [5, 'while (!ztaRead', 'will never come'],
    [6, '(uint16_t *)in', 'not a zta_pcore_img'],
  ])('fault %i is reported at its line', (how, text, message) => {
    const line = PROGRAM.split('\n').findIndex((it) => it.includes(text)) + 1;
    expect(() => call('fail', how)).toThrow(new RegExp(`^app.m:${line}:.*${message}`));
  });

  test('an endless operator is stopped, and an operator needs its image', () => {
    expect(() => call('fail', 7)).toThrow('k::spin was still running, at app.p:8');
    expect(() => app.createSystem().host.call('separately')).toThrow('call ztaInitPcore');
  });
});

test("programs in the guide's spellings run, and link with others and with C++", async () => {
  const pcore = (name: string, operator: string) =>
    `class ${name}; vint16_t ${name}::x; vint16_t ${name}::y; _kernel_ void ${name}::go() { x = x ${operator} y; }`;
  const tensor = (name: string) => `
    #include "${name}.p.img"
    void ${name}(int16_t *x, int16_t *y, int len) {
      uint32_t resp;
      ztaInitPcore(zta_pcore_img);
      for (int i = 0; i < len; i += 512) {
        >PCORE(4)[0:3].thread[0:15].${name}::x[0:7] <= DDR(x,len)[i:i+511];
        >DTYPE(INT16)PCORE(4)[0:3].THREAD[0:15].${name}::y[0:7] <= DDR(y,len)[i:i+511];
        >EXE_LOCKSTEP(${name}::go);
        >DDR(x,len)[i:i+511] <= PCORE(4)[0:3].thread[0:15].${name}::x[0:7];
      }
      >DTYPE(UINT8)DDR(y)[0:1] <= UINT8(0x01);
      ztaJobDone(0);
      while (!ztaReadResponse(&resp));
    }`;
  const driver = `
    #include "ztalib.h"
    extern "C" void plus(int16_t *, int16_t *, int), times(int16_t *, int16_t *, int);
    extern "C" void both(int16_t *x, int16_t *y, int n) { plus(x, y, n); times(x, y, n); }`;
  const app = await compileApp([
    { name: 'a/plus.m', text: tensor('plus') },
    { name: 'a/plus.p', text: pcore('plus', '+') },
    { name: 'times.m', text: tensor('times') },
    { name: 'times.p', text: pcore('times', '*') },
    { name: 'driver.cpp', text: driver },
  ]);
  const { host } = app.createSystem();
  const x = host.alloc(Int16Array.from(count(600)));
  host.call('both', x, host.alloc(new Int16Array(600).fill(3)), 600);
  expect([...x.read()]).toEqual([3 * 0x101, ...count(599, 1).map((i) => (i + 3) * 3)]);
});

describe('mistakes', () => {
  const filesOf = (body: string, pcore = PCORE) => [
    {
      name: 'app.m',
      text: `#include "app.p.img"\nvoid f(uint32_t p, int16_t *pointer, int type) {\n${body}\n}`,
    },
    { name: 'app.p', text: pcore },
  ];
  const translate = (body: string) => new PreparedApp(filesOf(body), {}).sources();

  test.each([
    ['> PCORE[0].k::bug <= INT16(0);', "app.m:3:3: app.p has no variable 'k::bug'; did you mean 'k::buf'"],
    ['> PCORE[0].k::v <= INT16(0);', 'THREAD takes 1 index, not 0'],
    ['> PCORE[0].k::buf[0][0] <= INT16(0);', 'takes 1 index, not 2'],
    ['> MEM(p, 2, 3)[:,:] <= INT16(0);', 'its own brackets'],
    ['> MEM(p)[0:7] <= INT16(0)', "expected ';' before the statement ends"],
    ['> MEM(p[0:7] <= INT16(0);', "expected ')'"],
    ['> FLUSH;', 'write BARRIER'],
    ['> BARIER;', "did you mean 'BARRIER'"],
    ['> REMAP(0) MEM(p)[0] <= INT16(0);', 'belong on the PCORE side'],
    ['> DTYPE(INT8) MEM(p)[0] <= DTYPE(UINT8) MEM(p)[1];', 'not INT8 and UINT8'],
    ['> MEM(p,1,1,1,1,1,1,1)[0][0][0][0][0][0][0] <= INT16(0);', 'can have 6 loops'],
    ['> MEM(p)[$] <= INT16(0);', "can be '$'"],
    ['{\n> $a := MEM(p)[0];\n}\n> $a <= INT16(0);', "'$a' is not defined here"],
    ['> $a := MEM(p)[$];\n> $a <= INT16(0);', 'takes an index'],
    ['> VAR $a, $b, $c, $d, $e, $f, $g, $h;', 'has 7 tensor variables'],
    ['> k::keep.third <= INT16(0);', 'no _global parameter'],
    ['> EXE(k::thrice, 1);', "did you mean 'k::twice'"],
    ['p = $k::none;', "no operator 'k::none'"],
  ])('%s', (body, message) => {
    expect(() => translate(body)).toThrow(message);
  });

  test('a missing pcore program is named', () => {
    const files = [{ name: 'app.m', text: '#include "gone.p.img"' }];
    expect(() => new PreparedApp(files, {}).sources()).toThrow("app.m:1:11: cannot find 'gone.p'");
  });

  test('a statement in a comment does not run', () => {
    const [source] = translate('/*\n> BARRIER;\n*/');
    expect(SourceText.from(source).text).not.toContain('zta_statement_');
  });

  test("a mistake in a statement's C is reported at its own line and column", async () => {
    const body = '#if 0\n> BARRIER;\n#endif\nmissing = 1;\n> MEM(p)[0:7] <=\n>   INT16(absent);\nlost = 2;';
    const error = await compileApp(filesOf(body)).catch((thrown) => thrown);
    expect(error.diagnostics.map(({ line, column }) => `${line}:${column}`)).toEqual(['6:1', '8:11', '9:1']);
    expect(error.diagnostics[1].sourceLine).toBe('>   INT16(absent);');
  });

  test("check lists what ztachip's compiler would reject", async () => {
    const cases = [
      ['> DTYPE(INT16) DDR(p)[0] <= INT16(0);', 'no DDR'],
      ['> MEM(p)[0] <= INT16(0);', 'needs a DTYPE'],
      ['> DTYPE(INT16) PCORE[0].thread[0].k::v <= INT16(0);', 'in capitals'],
      ['> DTYPE(UINT8) MEM(p)[0] <= UINT8(0);', 'no UINT8 constant'],
      ['> DTYPE(type) MEM(p)[0] <= INT8(0);', 'same type'],
      ['> DTYPE(INT16) MEM((uint32_t)(pointer + 1))[0] <= INT16(0);', 'read as an overlay'],
      ['> DTYPE(INT16) MEM(pointer)[0] <= INT16(0);', 'cast the pointer'],
      ['> EXE_LOCKSTEP(k::twice);', 'number of pcores'],
      ['> DTYPE(INT16) MEM((uint32_t)pointer, (p*2)(2+, (p+1)*(p-1)))[:][:] <= INT16(0);'],
      ['> DTYPE(INT16) MEM(p)[0] <= INT16(__builtin_abs(type));', 'read as an overlay'],
      ['> DTYPE(INT16) MEM(p)[type ? 1 : 2] <= INT16(0);', 'read as a range'],
      ['> FOR(I=0:7) DTYPE(INT16) MEM(p)[0] <= INT16(0);', 'not an index'],
      ['> SCRATCH(0, 2, 19(3, 8))[:][:][:] <= INT16(0);', 'only MEM'],
      ['> $a := DTYPE(INT8) MEM(p, (__builtin_abs(type)))[(type ? 1 : 2)];'],
      ['> $a <= LATEST $a;'],
      ['/*'],
      ['> a quotation', 'even in a comment'],
      ['*/'],
    ];
    const { errors, unportable } = await checkSources(
      filesOf(cases.map(([line]) => line).join('\n'), `class k;\nvint16_t k::w;${PCORE}`),
    );
    expect(errors).toEqual([]);
    const found = (file: string, line: number) =>
      unportable.filter((it) => it.file === file && it.line === line).map(({ message }) => message);
    for (const [i, [, message]] of cases.entries()) {
      expect(found('app.m', i + 3)).toEqual(message ? [expect.stringContaining(message)] : []);
    }
    expect([...found('app.p', 1), ...found('app.p', 2)]).toEqual([
      expect.stringContaining('class x;'),
      expect.stringContaining("write 'vint16'"),
    ]);
  });
});
