// ztachip has no instruction table. These lists must name each operation of its compiler, and each
// example is compiled, searched for that operation, and run.

import { compilePcore, createMachine, mem, pcore } from '../../packages/ztachip/src/index.ts';
import type {
  Instruction,
  IntegerOperation,
  VectorOperation,
} from '../../packages/ztachip/src/pcore/instructions.ts';
import { code, prose, table } from './markdown.ts';

type Examples<Name extends string> = Record<Name, readonly [statement: string, summary: string]>;

const X = Int16Array.of(3, -7, 100, 2000);
const Y = Int16Array.of(2, 5, -30, 100);
const INTS = 'i = 3000; j = 2;';
const DECLARATIONS =
  'vint16 k::x; vint16 k::y; vint16 k::z; vint32 k::A; int k::i; int k::j; int k::n; unsigned int k::u;';

const VECTOR: Examples<VectorOperation> = {
  copy: ['z = x;', 'Copy; also ASN(x)'],
  add: ['z = x + y;', 'Add; also ADD(x, y)'],
  subtract: ['z = x - y;', 'Subtract; also SUB(x, y)'],
  multiply: ['z = x * y;', 'Multiply; also MUL(x, y)'],
  multiplyAdd: ['A = x; A += y * y; z = A;', 'Multiply and add to an accumulator, exactly; also FMA'],
  multiplySubtract: ['A = x; A -= y * y; z = A;', 'Multiply and subtract, exactly; also FNMA and FMS'],
  shiftLeft: ['z = x << 1;', 'Shift left; also SHL(1, x)'],
  shiftRight: ['z = x >> 1;', 'Shift right, rounding down; also SHR(1, x)'],
};

const INTEGER: Examples<IntegerOperation> = {
  add: ['n = i + i;', 'Add'],
  subtract: ['n = j - i;', 'Subtract'],
  multiply: ['n = j * j;', 'Multiply'],
  shiftLeft: ['n = j << j;', 'Shift left'],
  shiftRight: ['n = j - i; n = n >> j;', 'Shift right, keeping the sign'],
  shiftRightLogical: ['u = j - i; n = u >> j;', 'Shift an unsigned int right'],
  and: ['n = i & 15;', 'Bitwise AND'],
  or: ['n = i | j;', 'Bitwise OR'],
  xor: ['n = i ^ 15;', 'Bitwise exclusive OR'],
};

const OTHERS: Examples<Exclude<Instruction['kind'], 'vector' | 'integer'>> = {
  compare: ['n = GT(x, y);', 'A bit for each lane that passes, for _VMASK; also GE, LT, LE, EQ and NE'],
  raw: ['n = ASN_RAW(x);', 'Lane 0 as an int'],
  clear: ['vint16 t; t += y; z = t;', 'A local starts at zero'],
  branch: ['if (i > j) n = 1;', 'Branch on ints or data'],
  jump: ['if (i < j) n = 1; else n = 2;', 'Jump'],
};

export function pcoreOperations(): string[] {
  return [
    `Each example starts with ${code(`x = {${X.join(', ')}}`)} and ${code(`y = {${Y.join(', ')}}`)} in the ` +
      `first four lanes, and with ${code(INTS)}. \`x\`, \`y\` and \`z\` are \`vint16\`, which saturates at 12 bits. ` +
      '`A` is a `vint32` accumulator. `i`, `j`, `n` and the unsigned `u` are ints, which wrap at 13 bits.',
    '### On data',
    tableOf(VECTOR, (it) => it.kind === 'vector' && it.operation),
    '### On ints',
    tableOf(INTEGER, (it) => it.kind === 'integer' && it.operation),
    '### Comparisons and control',
    tableOf(OTHERS, (it) => it.kind),
  ];
}

function tableOf(examples: Examples<string>, nameOf: (instruction: Instruction) => string | false): string {
  const rows = Object.entries(examples).map(([name, [statement, summary]]) => {
    const program = compilePcore(
      `${DECLARATIONS} _kernel_ void k::start() { ${INTS} } _kernel_ void k::example() { ${statement} }`,
    );
    if (!program.operator('k::example').code.some((instruction) => nameOf(instruction) === name)) {
      throw new Error(`'${statement}' does not compile to ${name}`);
    }
    const machine = createMachine();
    machine.load(program);
    machine.transfer(pcore('k::x'), mem(X));
    machine.transfer(pcore('k::y'), mem(Y));
    for (const operator of ['k::start', 'k::example']) machine.execute(operator);
    const lanes = machine.inspect('k::z').values.slice(0, X.length).join(', ');
    const result = statement.includes('z =') ? `z = {${lanes}}` : `n = ${machine.inspect('k::n').values[0]}`;
    return [prose(summary), code(statement), code(result)];
  });
  return table(['Operation', 'Example', 'Gives'], rows);
}
