import { createMachine } from '@lanewise/arm-mm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { adapter as arm } from './adapters/arm-mm.ts';
import { formatFailure, VectorRunner } from './index.ts';

async function run(cases, { target = 'arm-mm', config = {}, ...options } = {}) {
  const failures = [];
  const runner = new VectorRunner({ ...options, onFailure: (failure) => failures.push(failure) });
  const lines = [{ format: 1, target, config }, ...cases.map((it, n) => ({ id: `case/${n}`, ...it }))];
  const result = await runner.run(
    'v.jsonl',
    lines.map((line) => JSON.stringify(line)),
  );
  return { ...result, failures, jit: runner.jitWork };
}

async function expectPass(testCase, options) {
  expect(await run([testCase], options)).toMatchObject({ failures: [], passed: 1, failed: 0 });
}

async function failureOf(testCase, options) {
  const { passed, failed, failures } = await run([testCase], options);
  expect([passed, failed, failures.length]).toEqual([0, 1, 1]);
  return failures[0];
}

/** The Arm target with some of its behaviour replaced. */
function faulty(replace) {
  const open = (config, engine) => {
    const subject = arm.open(config, engine);
    return { ...subject, ...replace(subject, engine) };
  };
  return { adapters: { 'arm-mm': async () => ({ ...arm, open }) } };
}

const NOP = '1f2003d5';
const RET = 'c0035fd6';
const ONES = `0x${'f'.repeat(32)}`;

describe('encoding cases', () => {
  test('pass when text and code agree both ways', () => expectPass({ asm: 'nop\nret', code: NOP + RET }));
  test('pass when illegal code does not decode', () => expectPass({ code: 'ffffffff', illegal: true }));

  test.each([
    [{ asm: 'nop', code: RET }, 'it assembles to other code'],
    [{ asm: 'nop', code: NOP + NOP }, 'it assembles to other code'],
    [{ asm: 'nopp', code: NOP }, "did you mean 'nop'"],
    [{ asm: '.inst 0xffffffff', code: 'ffffffff' }, 'ffffffff does not decode'],
    [{ code: NOP, illegal: true }, "it is illegal, but decodes as 'nop'"],
  ])('%j fails', async (testCase, message) => {
    expect((await failureOf(testCase)).message).toContain(message);
  });

  test('fail when the disassembly is of another instruction', async () => {
    const { message } = await failureOf(
      { asm: 'nop', code: NOP },
      faulty(() => ({ disassemble: () => 'ret' })),
    );
    expect(message).toBe("it disassembles as 'ret', which assembles to other code");
  });

  test("a case's config overrides single keys", async () => {
    const crc32b = { code: '2040c21a', illegal: true };
    const cases = [crc32b, { ...crc32b, config: { vl: 256 } }, { ...crc32b, config: { without: '' } }];
    const { failures } = await run(cases, { config: { without: 'crc' } });
    expect(failures.map(({ id }) => id)).toEqual(['case/2']);
  });
});

describe('execution cases', () => {
  const add = {
    asm: 'add x0, x1, x2',
    before: { regs: { x1: '0x2', x2: '0x3' } },
    after: { regs: { x0: '0x5' } },
  };
  const store = {
    asm: 'strh w1, [x0, #2]',
    before: { regs: { x0: '0x20000', x1: '0xbbaa' }, mem: { '0x20000': '010203040506' } },
  };

  test('run code in preference to asm', () => expectPass({ ...add, asm: 'nop', code: '2000028b' }));

  test('run translated on jit, memory accesses included', async () => {
    const { jit, passed } = await run([add, { ...store, after: { mem: { '0x20002': 'aabb' } } }]);
    expect(passed).toBe(2);
    expect(jit).toEqual({ translated: 2, byReference: {} });
  });

  test('start from zeros, on a machine that is made once', async () => {
    let opened = 0;
    const counting = faulty(() => void opened++);
    const zeros = { asm: 'nop', after: { regs: { x0: '0x0' }, mem: { '0x20000': '00000000' } } };
    const { passed } = await run([{ ...store, after: { mem: { '0x20002': 'aabb' } } }, zeros], {
      ...counting,
      engines: ['jit'],
    });
    expect([passed, opened]).toEqual([2, 1]);
  });

  test('apply before in the order written', () => {
    return expectPass({
      asm: 'nop',
      before: { regs: { x0: '0x1', w0: '0x2' } },
      after: { regs: { x0: '0x2' } },
    });
  });

  test.each([
    ['a wrong register', { ...add, after: { regs: { x0: '0x6' } } }, 'wrong x0'],
    ['bits beyond a register', { ...add, after: { regs: { x0: '0x10000000000000005' } } }, 'wrong x0'],
    ['a changed register', { ...add, asm: 'add x0, x1, x2\nmov x1, #9' }, 'wrong x1'],
    ['wrong memory', { ...store, after: { mem: { '0x20002': 'aabc' } } }, 'wrong 0x20002'],
    ['changed memory', { ...store, after: {} }, 'wrong 0x20000'],
    [
      'a change just after the named bytes',
      { ...store, after: { mem: { '0x20001': '02aa' } } },
      'wrong 0x20000',
    ],
    [
      'a change just before the named bytes',
      { ...store, after: { mem: { '0x20003': 'bb05060000' } } },
      'wrong 0x20000',
    ],
    [
      'a missing trap',
      { ...add, after: { trap: 'memory' } },
      "expected the trap 'memory', but there was none",
    ],
    ['another trap', { code: 'ffffffff', after: { trap: 'memory' } }, 'but got: illegal instruction'],
    ['an unexpected trap', { asm: 'ldr x0, [x1]', after: {} }, 'expected no trap, but got: memory fault'],
    ['an endless loop', { asm: 'b .', after: {} }, 'still running'],
    ['an early exit', { asm: 'mov x8, #93\nsvc #0\nnop', after: {} }, 'exited before its end'],
    ['an unknown register', { ...add, after: { regs: { x77: '0x0' } } }, "there is no register 'x77'"],
    ['a bad config', { ...add, config: { vl: 100 } }, 'vl must be one of'],
    [
      'data out of range',
      { asm: 'nop', before: { mem: { '0x3ffff': '0102' } }, after: { trap: 'memory' } },
      'not within',
    ],
  ])('fail on %s', async (_, testCase, message) => {
    const failure = await failureOf(testCase);
    expect(failure.message).toContain(message);
    expect(failure.engines).toEqual(['reference', 'jit']);
  });

  test.each([
    [{ code: 'ffffffff', after: { trap: 'illegal-instruction' } }],
    [{ asm: 'ldr x0, [x1]', before: { regs: { x1: '0x3fffc' } }, after: { trap: 'memory' } }],
  ])('pass on the expected trap: %j', (testCase) => expectPass(testCase));

  describe('where vN is the low end of zN', () => {
    const config = { vl: 256 };
    const load = { asm: 'ldr q3, [x0]' };
    const before = (regs) => ({ regs: { x0: '0x20000', ...regs }, mem: { '0x20000': '07' } });

    test('naming z3 covers v3', () => {
      return expectPass(
        { ...load, before: before({ v3: ONES }), after: { regs: { z3: '0x7' } } },
        { config },
      );
    });
    test('naming v3 covers the low end of z3', () => {
      return expectPass(
        { ...load, before: before({ z3: ONES }), after: { regs: { v3: '0x7' } } },
        { config },
      );
    });
    test('naming v3 leaves the rest of z3 to be unchanged', async () => {
      const testCase = { ...load, before: before({ z3: `${ONES}00` }), after: { regs: { v3: '0x7' } } };
      expect((await failureOf(testCase, { config })).differences).toMatchObject([
        { name: 'z3', mustNotChange: true },
      ]);
    });
  });

  test.each(['jit', 'reference'])('fail, and count once, when only %s is wrong', async (wrong) => {
    const options = faulty((_, engine) => (engine === wrong ? { run() {} } : {}));
    expect((await failureOf(add, options)).engines).toEqual([wrong]);
  });

  test('fail when jit translates nothing', async () => {
    const prototype = Object.getPrototypeOf(createMachine());
    const statistics = { instructions: 1, regionsTranslated: 0, byReference: new Map() };
    const spy = vi.spyOn(prototype, 'statistics', 'get').mockReturnValue(statistics);
    onTestFinished(() => spy.mockRestore());
    expect(await failureOf(add)).toMatchObject({
      engines: ['jit'],
      message: expect.stringContaining('translated nothing'),
    });
  });

  test("fail on a target's own bug, and go on", async () => {
    const { failures, passed } = await run(
      [add, { asm: 'nop', code: NOP }],
      faulty(() => ({ run: () => null.boom })),
    );
    expect(failures[0].message).toMatch(/^internal error: TypeError/);
    expect(passed).toBe(1);
  });

  test('show the instruction, and mark the lanes that differ', async () => {
    const failure = await failureOf({
      asm: 'ldr q0, [x0] // v0.8h',
      before: { regs: { x0: '0x20000' }, mem: { '0x20000': '0100020003000400' } },
      after: { regs: { v0: '0x4ffff00020001' } },
    });
    expect(formatFailure(failure).split('\n')).toEqual([
      'v.jsonl:2: case/0 failed (reference, jit)',
      '  ldr q0, [x0] // v0.8h',
      '  wrong v0',
      '  v0, 16-bit lanes 0 to 7',
      '    expected 0001 0002 ffff 0004 0000 0000 0000 0000',
      '    actual   0001 0002 0003 0004 0000 0000 0000 0000',
      '                       ^^^^',
    ]);
  });
});

describe('call cases', () => {
  const options = { target: 'numerics' };
  // 1 / 3 is inexact.
  const third = { call: 'f32_div', args: ['0x3f800000', '0x40400000'], result: '0x3eaaaaab' };

  test('pass with flags carried through', () => {
    return expectPass(
      { ...third, before: { regs: { flags: '0x10' } }, after: { regs: { flags: '0x11' } } },
      options,
    );
  });

  test.each([
    [{ ...third, config: { rounding: 'rtz' } }, 'wrong result'],
    [{ ...third, after: { regs: { flags: '0x0' } } }, 'wrong flags'],
    [{ ...third, before: { regs: { flags: '0x0' } } }, 'wrong flags'],
    [{ ...third, call: 'f32_frob' }, "numerics has no operation 'f32_frob'"],
    [{ ...third, args: ['0x0'] }, 'takes 2 arguments'],
    [{ ...third, before: { mem: { '0x20000': '00' } } }, 'has no memory'],
    [{ ...third, after: { trap: 'memory' } }, 'there was none'],
    [{ asm: 'nop', code: NOP }, 'has no encodings'],
    [{ asm: 'nop', after: {} }, 'runs no programs'],
  ])('%j fails', async (testCase, message) => {
    expect((await failureOf(testCase, options)).message).toContain(message);
  });
});

describe('files', () => {
  const header = '{"format":1,"target":"numerics"}';

  test.each(['vax', 'constructor'])('of the unknown target %s are skipped and counted', async (target) => {
    const nop = { asm: 'nop', code: NOP };
    expect(await run([nop, nop], { target })).toMatchObject({ passed: 0, failed: 0, skipped: 2 });
  });

  test('load only the target that they name', async () => {
    const adapters = { 'arm-mm': () => Promise.reject(new Error('loaded')) };
    await expectPass(
      { call: 'f16_add', args: ['0x0', '0x0'], result: '0x0' },
      { target: 'numerics', adapters },
    );
  });

  test.each([
    [[''], 'v.jsonl: the file is empty'],
    [['{"format":2,"target":"numerics"}'], 'v.jsonl:1: vector format 2 needs a newer'],
    [['{"id":"a/0"}'], 'v.jsonl:1: the first line must be a header'],
    [['{"format":1}'], 'v.jsonl:1: target must be a string, but it is missing'],
    [[header, '', '{"id":'], 'v.jsonl:3: not one JSON object'],
    [[header, header], 'v.jsonl:2: this is a second header'],
    [[header, '[]'], 'the line must be an object'],
    [[header, '{"asm":"nop","code":"00"}'], 'id must be a string'],
    [[header, '{"id":"a","asm":"nop","code":"0x00"}'], 'code must be a string of hex digit pairs'],
    [[header, '{"id":"a","asm":"nop"}'], 'an encoding case needs code'],
    [[header, '{"id":"a","asm":"nop","code":"00","aftr":{}}'], 'unknown key "aftr"; did you mean "after"?'],
    [[header, '{"id":"a","asm":"nop","before":{}}'], 'an execution case needs after'],
    [[header, '{"id":"a","asm":"nop","after":{"reg":{}}}'], 'after takes regs, mem, trap, not "reg"'],
    [[header, '{"id":"a","asm":"nop","after":{"regs":{"x0":5}}}'], 'after.regs.x0 must be a string of 0x'],
    [
      [header, '{"id":"a","asm":"nop","after":{"trap":"oops"}}'],
      'trap must be illegal-instruction or memory',
    ],
    [[header, '{"id":"a","call":"f","args":[]}'], 'a call case needs result or after'],
  ])('%j is refused', async (lines, message) => {
    await expect(new VectorRunner().run('v.jsonl', lines)).rejects.toThrow(message);
  });
});
