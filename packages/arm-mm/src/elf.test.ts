import type { RelocationRule } from '@lanewise/toolkit/isa';
import { expect, test } from 'vitest';
import { aarch64Elf } from './elf.ts';

const PLACE = 0x400ffcn;

function relocate(name: string, instruction: number, S: bigint, isAbsent = false) {
  const rule = Object.values(aarch64Elf.relocations).find((each) => each.name === `R_AARCH64_${name}`);
  const { field, value } = rule as RelocationRule;
  const place = Buffer.alloc(4);
  place.writeUInt32LE(instruction);
  field.write(place, value({ S, A: 0n, P: PLACE, V: 0n, G: S, GOT: 0x500010n, isAbsent, valueAt: () => 0n }));
  return place.readUInt32LE();
}

// Each expected word is what llvm-mc gives for the text in its title.
test.each([
  ['bl #-4', 'CALL26', 0x94000000, PLACE - 4n, 0x97ffffff],
  ['b.eq #8', 'CONDBR19', 0x54000000, PLACE + 8n, 0x54000040],
  ['tbz w0, #0, #-32768', 'TSTBR14', 0x36000000, PLACE - 32768n, 0x36040000],
  ['adr x0, #7', 'ADR_PREL_LO21', 0x10000000, PLACE + 7n, 0x70000020],
  ['adrp x0, #4096', 'ADR_PREL_PG_HI21', 0x90000000, PLACE + 4n, 0xb0000000],
  ['add x0, x0, #0xabc', 'ADD_ABS_LO12_NC', 0x91000000, 0x401abcn, 0x912af000],
  ['ldr q0, [x0, #0xff0]', 'LDST128_ABS_LO12_NC', 0x3dc00000, 0x401ff0n, 0x3dc3fc00],
  ['ldr x0, [x0, #0x1018]', 'LD64_GOTPAGE_LO15', 0xf9400000, 0x501018n, 0xf9480c00],
  ['ldr x0, [x0, #0x1008]', 'LD64_GOTOFF_LO15', 0xf9400000, 0x501018n, 0xf9480400],
  ['movk x0, #0x1234, lsl #16', 'MOVW_UABS_G1_NC', 0xf2a00000, 0x12345678n, 0xf2a24680],
  ['movn x0, #4', 'MOVW_SABS_G0', 0xd2800000, -5n, 0x92800080],
  ['movz x0, #5', 'MOVW_SABS_G0', 0x92800000, 5n, 0xd28000a0],
])('%s by %s', (_text, name, instruction, target, expected) => {
  expect(relocate(name, instruction, target)).toBe(expected);
});

test('a call to a weak symbol that nothing defines goes to the next instruction', () => {
  expect(relocate('CALL26', 0x94000000, 0n, true)).toBe(0x94000001);
});
