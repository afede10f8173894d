import { areEqual, bytesToHex, LanewiseError, Trap } from '@lanewise/toolkit/isa';
import type { Adapter, JitWork, Subject } from './adapter.ts';
import type { CallCase, Case, EncodingCase, ExecutionCase, FinalState } from './cases.ts';
import { applyState, compareState, type Difference, sameLength, toBytes } from './state.ts';

/** Why a case failed. */
export interface Problem {
  readonly message: string;
  readonly differences: readonly Difference[];
}

/** Undefined if the case passes. It may also throw, which is a failure too. */
export function checkCase(
  adapter: Adapter,
  subject: Subject,
  test: Case,
  work: JitWork,
): Problem | undefined {
  switch (test.kind) {
    case 'encoding':
      return checkEncoding(subject, test);
    case 'execution':
      return checkExecution(adapter, subject, test, work);
    case 'call':
      return checkCall(adapter, subject, test);
  }
}

function checkEncoding(subject: Subject, { asm, code }: EncodingCase): Problem | undefined {
  if (!subject.assemble || !subject.disassemble) throw new LanewiseError('this target has no encodings');
  const text = subject.disassemble(code);
  if (asm === undefined)
    return text === undefined ? undefined : problem(`it is illegal, but decodes as '${text}'`);

  const compare = (actual: Uint8Array, message: string): Problem | undefined => {
    if (areEqual(code, actual)) return undefined;
    return problem(message, [{ kind: 'code', name: 'code', expected: code, actual }]);
  };
  const wrongCode = compare(subject.assemble(asm), 'it assembles to other code');
  if (wrongCode) return wrongCode;
  if (text === undefined) return problem(`${bytesToHex(code)} does not decode`);
  return compare(subject.assemble(text), `it disassembles as '${text}', which assembles to other code`);
}

function checkExecution(
  adapter: Adapter,
  subject: Subject,
  { program, before, after }: ExecutionCase,
  work: JitWork,
): Problem | undefined {
  if (!subject.run) throw new LanewiseError('this target runs no programs');
  subject.reset(program);
  const initial = applyState(subject, before);
  const trap = trapFrom(() => subject.run?.(work));
  if (trap || after.trap) return compareTraps(after, trap);
  return wrongValues(compareState(adapter, subject, initial, after));
}

function checkCall(adapter: Adapter, subject: Subject, test: CallCase): Problem | undefined {
  if (!subject.call) throw new LanewiseError('this target has no intrinsics');
  subject.reset();
  const initial = applyState(subject, test.before);
  let result: bigint | undefined;
  const trap = trapFrom(() => {
    result = subject.call?.(test.name, test.args);
  });
  if (trap || test.after.trap) return compareTraps(test.after, trap);
  return compareResult(test, result, compareState(adapter, subject, initial, test.after));
}

export function compareResult(
  test: CallCase,
  result: bigint | undefined,
  differences: readonly Difference[],
): Problem | undefined {
  if (test.result === undefined || result === test.result) return wrongValues(differences);
  if (result === undefined) return problem('it returns nothing', differences);
  const values = sameLength(toBytes(test.result, 1), toBytes(result, 1));
  return wrongValues([{ kind: 'result', name: 'result', ...values }, ...differences]);
}

function trapFrom(action: () => void): Trap | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof Trap) return error;
    throw error;
  }
}

export function compareTraps({ trap: expected }: FinalState, trap?: Trap): Problem | undefined {
  if (trap?.kind === expected) return undefined;
  const wanted = expected ? `the trap '${expected}'` : 'no trap';
  return problem(`expected ${wanted}, but ${trap ? `got: ${trap.message}` : 'there was none'}`);
}

export function wrongValues(differences: readonly Difference[]): Problem | undefined {
  if (differences.length === 0) return undefined;
  return problem(`wrong ${differences.map(({ name }) => name).join(', ')}`, differences);
}

export function problem(message: string, differences: readonly Difference[] = []): Problem {
  return { message, differences };
}
