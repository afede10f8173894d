/** What a new user might try first. */
export interface FirstUse {
  /** TypeScript that prints something, with the package as `lanewise`. */
  readonly library: { readonly code: string; readonly prints: string };
  /** Each is run in a copy of the package's examples. */
  readonly command: Example;
  /** For a target to which the compiler is optional. */
  readonly commandWithC?: Example;
}

export interface Example {
  readonly line: string;
  readonly prints: RegExp;
}

function addition(source: string): FirstUse['library'] {
  const code = `
    const machine: lanewise.Machine = lanewise.createMachine();
    machine.load(lanewise.assemble(${JSON.stringify(source)}));
    const sum: bigint = machine.call('sum', 40, 2);
    console.log(sum);
    // @ts-expect-error: this shows that the types are not \`any\`.
    machine.noSuchMember;`;
  return { code, prints: '42n' };
}

export const FIRST_USES: Readonly<Record<string, FirstUse>> = {
  'arm-mm': {
    library: addition('sum: add x0, x0, x1; ret'),
    command: {
      line: `lanewise-arm-mm run gemm.s --call gemm --set x0:u8:4x16=200 --set x1:i8:4x16=-3 \\
        --set x2:i32:4x4=0 --set x3=4 --set x4=4 --set x5=16 --dump x2`,
      prints: /-9600/,
    },
  },
  c66x: {
    library: addition('sum: RETNOP B3,4\n ADD A4,B4,A4'),
    command: { line: 'lanewise-c66x run matmul.asm --stats', prints: /32 iterations, ii = 4/ },
    commandWithC: {
      line: 'lanewise-c66x run matmul.c',
      prints: /_cmatmpyr1 gives 1, and rounding each product gives 2/,
    },
  },
  lapu128: {
    library: {
      code: `
        const machine: lanewise.Machine = lanewise.createMachine();
        machine.load(lanewise.assemble('cloadi s1, c(3, 4)\\ncmul s2, s1, s1'));
        machine.run();
        console.log(machine.registers.format('s2'));`,
      prints: '-7+24i',
    },
    command: {
      line: 'lanewise-lapu128 run solve.asm --load bank0=a.csv --load bank1=b.csv --dump bank2',
      prints: /-0\.695303\d+-1\.354874\d+i/,
    },
  },
  'rvv-ext': {
    library: addition('sum: add a0, a0, a1; ret'),
    command: {
      line: 'lanewise-rvv-ext run --isa rv64gcv_zvfh_xmatrix matmul-fp16.s --dump product:f16:4',
      prints: /^product = f16 \[6\.5, -3, -1, 4\.5\]$/m,
    },
  },
  xuantie: {
    library: addition('sum: addu r0, r0, r1; rts'),
    command: { line: 'lanewise-xuantie disasm gemm.s', prints: /vmulacaa\.s8/ },
    commandWithC: {
      line: 'lanewise-xuantie run fir.c --cpu ck805',
      prints: /64 of 64 outputs match plain C/,
    },
  },
  ztachip: {
    library: {
      code: `
        const machine: lanewise.Machine = lanewise.createMachine();
        machine.load(lanewise.compilePcore('vint16 k::x; _kernel_ void k::triple() { x = x * 3; }'));
        const samples = Int16Array.of(14, -20);
        machine.transfer(lanewise.pcore('k::x'), lanewise.mem(samples));
        machine.execute('k::triple');
        machine.transfer(lanewise.mem(samples), lanewise.pcore('k::x'));
        console.log(samples.join());`,
      prints: '42,-60',
    },
    command: { line: 'lanewise-ztachip run vector_add.m', prints: /^7 \+ 100 = 107$/m },
  },
  conformance: {
    library: { code: 'console.log(typeof lanewise.VectorRunner);', prints: 'function' },
    command: {
      line: 'lanewise-conformance run --target lapu128 --shard 1/100 --jobs 2 --json',
      prints: /"passed": ?[1-9]/,
    },
  },
};
