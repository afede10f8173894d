import { describe, expect, test } from 'vitest';
import { assemble, disassemble } from '../src/index.ts';
import { smallMachine } from './support.ts';

const textOf = (source: string) =>
  disassemble(assemble(source).code)
    .map(({ text }) => text)
    .join('\n');
const dataOf = (source: string) => [...assemble(` .data\n${source}`).segments[0].bytes];

function warningsOf(source: string) {
  const warnings: string[] = [];
  assemble(source, { onWarning: ({ line, message }) => warnings.push(`${line}: ${message}`) });
  return warnings;
}

describe('instructions', () => {
  test.each([
    ['add.l1x a1,b2,a3', 'ADD .L1X A1,B2,A3'],
    ['ADD .L1X B2,A1,A3', 'ADD .L1X A1,B2,A3'],
    ['ADD .L1 A1,B2,A3', 'ADD .L1X A1,B2,A3'],
    ['ADD .L1 A1,-8,A3', 'ADD .L1 -8,A1,A3'],
    ['ADD .L1 0xffffffff,A1,A1', 'ADD .L1 -1,A1,A1'],
    ['ADD .D2 24,SP,B4', 'ADD .D2 B15,24,B4'],
    ['ADD .D1 -20,A1,A2', 'SUB .D1 A1,20,A2'],
    ['SUB .D1X B1,4,A2', 'ADD .D1X B1,-4,A2'],
    ['SUB .S1 A1,16,A2', 'ADD .S1 -16,A1,A2'],
    ['CMPGT .L1 A1,5,A0', 'CMPLT .L1 5,A1,A0'],
    ['MPYHL .M1X B1,A2,A3', 'MPYLH .M1X A2,B1,A3'],
    ['MV .S1 A5:A4,A7:A6', 'DADD .S1 0,A5:A4,A7:A6'],
    ['FMPYSP .M2 B1,B2,B3', 'MPYSP .M2 B1,B2,B3'],
    ['RETNOP .S2 B3,5', 'BNOP .S2 B3,5'],
    ['CALL .S1 $+8', 'B .S1 $+0x8'],
    ['STW A1,*SP--(8)', 'STW .D2T1 A1,*B15--[2]'],
    ['LDW *+SP(400),A1', 'LDW .D2T1 *+B15[100],A1'],
    ['mv.2 A4,B1', 'MV .L2X A4,B1'],
    ['MVK .S 1 + 2 << 3,B1', 'MVK .S2 24,B1'],
    ['MVK .S1 0FFh & 1010b | 100q,A1', 'MVK .S1 74,A1'],
  ])('%s is %s', (source, text) => {
    expect(textOf(` ${source}`)).toBe(text);
  });

  test('units are found for a whole packet, around those that are given', () => {
    const source = ' ADD A1,A2,A3\n|| ADD A1,A2,A4\n|| SHL A1,1,A5';
    expect(textOf(source)).toBe('ADD .D1 A1,A2,A3\n|| ADD .L1 A1,A2,A4\n|| SHL .S1 A1,1,A5');
  });

  test('$ is the address of its own instruction', () => {
    expect(textOf(' NOP\n|| B .S2 $')).toBe('NOP 1\n|| B .S2 $+0x0');
  });

  test.each([
    [' ADD .L1 A1,A2,A3\n|| SUB .L1 A1,A2,A4', '2:4: unit conflict: ADD already has .L1 in this packet'],
    [' ADD .L1X A1,B2,A3\n|| SUB .S1X A1,B3,A4', '2:4: cross-path conflict: 1X already carries B2 for ADD'],
    [
      ' MV .L1X B2,A3\n|| MV .S1X B2,A4\n|| MV .D1X B2,A5',
      '3:4: cross-path conflict: 1X can serve only 2 units',
    ],
    [' DADDSP .M1 A3:A2,A1:A0,A31:A30', '1:2: DADDSP runs on .L or .S, not on .M'],
    [' DCOMPY A1:A0,A3:A2,A7:A6:A5:A4', "1:2: unknown instruction 'dcompy'; did you mean 'dcmpy'?"],
    [' [A0] DSADD2 A1:A0,A3:A2,A5:A4', '1:7: this form of DSADD2 takes no predicate'],
    [' [A3] ADD A1,A2,A3', '1:3: only A0, A1, A2, B0, B1 and B2 can be predicates'],
    [' ADD .L1 A1,A2,B3', '1:16: B3 is on side B'],
    [' ADD .L1X A1,A2,A3', '1:2: with these registers, the unit is .L1'],
    [' ADD .L1 99,A2,A3', '1:10: the constant must be in -16..15, not 99'],
    [' LDDW *A4,A2:A1', '1:11: A2:A1 is not a group of registers'],
    [' LDW *+A4(6),A1', '1:6: the offset must be a multiple of 4, not 6'],
    [' MVC .S1 A1,AMR', '1:2: this runs only on .S2'],
    [' MPY A1,A2', '1:6: these operands fit no form of MPY: mpy .M src1, xsrc2, dst'],
    [' BDEC far,A1\n .space 4096\nfar:', '1:7: the target is 4100 bytes away, and this reaches 2048'],
    [' B nowhere', "1:4: undefined symbol 'nowhere'"],
    [' SPLOOP 2\n SPKERNEL 1,2', '2:11: with ii = 2, the cycle must be in 0..1, not 2'],
    [' NOP\n||^ ADD A1,A2,A3', "2:5: '^' needs an SPMASK in the same packet"],
    [' NOP\nlabel:\n|| NOP', "3:1: '||' must follow an instruction"],
    [` NOP${'\n|| NOP'.repeat(8)}`, '9:4: an execute packet holds at most 8 instructions'],
    ['\u001b[0m NOP', '1:1: '],
    [' ADD A1,\u2013 1,A2', '1:9: '],
    ['f .cproc x', '1:3: this is linear assembly'],
  ])('%j is refused', (source, message) => {
    expect(() => assemble(source)).toThrow(message);
  });

  test.each([
    [' MVK 1,A1\n|| MVK 2,A1', '2: write conflict: MVK writes A1 in the same cycle'],
    [' LDW *A4,A1\n NOP 3\n MVK 2,A1', '3: write conflict: LDW writes A1 in the same cycle'],
    [
      ' ADDSP .L1 A1,A2,A3\n NOP 2\n ADD .L1 A1,A2,A4',
      '3: write-port conflict: the result of ADDSP leaves .L1 in the same cycle',
    ],
    [
      ' DMPY2 A1:A0,A3:A2,A7:A6:A5:A4\n NOP\n MPY A1,A2,A8',
      '3: write-port conflict: the result of DMPY2 leaves .M1 in the same cycle',
    ],
    [' MPYDP A1:A0,A3:A2,A5:A4\n NOP 2\n MPY A1,A2,A8', '3: unit conflict: .M1 is still busy with MPYDP'],
    [' LDW *A4,A1\n|| LDW *B4,A2', '2: data-path conflict: LDW already has T1'],
    [' LDNW *A4,A1\n|| LDW *B4,B2', '2: data-path conflict: a nonaligned access needs both T1 and T2'],
  ])('%j gets a warning', (source, warning) => {
    expect(warningsOf(source)).toEqual([warning]);
  });

  test.each([
    ' [A0] MVK 1,A1\n|| [!A0] MVK 2,A1',
    ' MPYSPDP A1,A3:A2,A5:A4\n NOP\n ROTL A1,1,A8',
    ' B away\n NOP 3\n LDW *A4,A1\n NOP 3\n MVK 2,A1\naway:',
    ' DOTP4H A1:A0,A3:A2,A5:A4\n NOP\n MPY A1,A2,A8',
  ])('%j gets none', (source) => {
    expect(warningsOf(source)).toEqual([]);
  });
});

describe('source', () => {
  test('compiler output runs as it is', () => {
    const machine = smallMachine('reference');
    machine.load(
      assemble(`
* A comment in column 1, with an apostrophe's worth of trouble
        .compiler_opts --abi=eabi --silicon_version=6600
        .asg    B14, DP
        .global $bss
$C$DW$CU .dwtag DW_TAG_compile_unit
        .dwattr $C$DW$CU, DW_AT_name("a;b.c")
        .global ||fp||
||fp||: .usect  ".far",4,4
        .bss    count,4,4
        .sect   ".neardata", RW
        .align  4
        .elfsym step,SYM_SIZE(4)
step:   .field  7,32                    ; step @ 0
        .sect   ".text:bump"
        .clink
        .global bump
bump
        LDW     .D2T1   *+DP(step),A3   ; |3|
$C$DW$1 .dwtag  DW_TAG_TI_branch
||      MVKL    .S1     ||fp||,A5
        MVKH    .S1     ||fp||,A5
||      ADDAW   .D2     DP,count,B5
        MVK     .S1     $DPR_byte(count),A6
        NOP     2
        ADD     .L1     A3,A4,A4
$C$L1:  RETNOP  .S2     B3,2
        STW     .D2T1   A4,*B5
        LDW     .D2T1   *+DP(count),A7
        STW     .D1T1   A4,*A5
        .battr  "TI", Tag_File, 1, Tag_Long_Precision_Bits(2)`),
    );
    expect(machine.call('bump', 35)).toBe(42n);
    expect(machine.memory.read(machine.addressOf('fp'), 1)[0]).toBe(42);
    expect(['a6', 'a7'].map((name) => machine.registers.get(name))).toEqual([4n, 42n]);
  });

  test('.asg names registers, groups and text, and can be changed', () => {
    const source = ' .asg A4,x\n .asg A5,y\n .asg "y:x",pair\n DADD 1,pair,pair\n .asg B4,x\n MVK 1,x';
    expect(textOf(source)).toBe('DADD .L1 1,A5:A4,A5:A4\nMVK .L2 1,B4');
  });

  test('macros take bare parameters, have labels of their own and can join a packet', () => {
    const source =
      'wait .macro reg\nagain?: BDEC again?,reg\n .endm\nalso .macro n\n|| MVK n,A:n:\n .endm\n wait A1\n wait B1\n also 7';
    expect(textOf(source)).toBe('BDEC .S1 $+0x0,A1\nBDEC .S2 $+0x0,B1\n|| MVK .L1 7,A7');
  });

  test('conditions can choose the instructions of a packet', () => {
    const source = 'N .set 2\n NOP\n .if N = 1\n|| MVK 1,A1\n .else\n|| MVK 2,A1\n .endif';
    expect(textOf(source)).toBe('NOP 1\n|| MVK .L1 2,A1');
  });

  test('local labels end with their block', () => {
    expect(textOf('$1 B .S1 $1\n .newblock\n$1 B .S1 $1')).toBe('B .S1 $+0x0\nB .S1 $+0x0');
  });

  test('data is aligned to its size, and a string has no end of its own', () => {
    expect(dataOf(' .string "a;",10\n .half 1\n .byte 2\n .word 3\n .cstring "b"')).toEqual([
      97, 59, 10, 0, 1, 0, 2, 0, 3, 0, 0, 0, 98, 0,
    ]);
  });

  test('.loop and .eval count, and a label on .eval is kept', () => {
    const source = 'start .eval 0,n\n .loop 3\n .eval n + 2,n\n .byte n\n .endloop\n .byte $ - start';
    expect(dataOf(source)).toEqual([2, 4, 6, 3]);
  });

  test('.include and .copy read TI syntax too', () => {
    const readInclude = (name: string) => ({
      name,
      bytes: new TextEncoder().encode('SIZE .set 5 ; five\n .asg A9,r'),
    });
    expect(disassemble(assemble(' .copy defs.inc\n MVK SIZE,r', { readInclude }).code)[0].text).toBe(
      'MVK .L1 5,A9',
    );
  });

  test('a substitution cannot grow without end', () => {
    expect(() => assemble(' .asg 1,x\n .loop 99\n .asg x+x,x\n .endloop')).toThrow('at most 1000 characters');
  });
});
