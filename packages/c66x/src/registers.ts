import { memoryRegister, type Register, registerView, tabulate } from '@lanewise/toolkit/isa';
import type { C66Cpu } from './cpu.ts';
import { CONTROL, DATA_POINTER, GENERAL_REGISTERS, registerName, STACK_POINTER } from './state.ts';

/** Pairs and quads are views, named as in assembly: `a5:a4`, `a7:a6:a5:a4`. */
export function c66Registers({ memory }: C66Cpu): Register[] {
  const at = (name: string, first: number, words = 1): Register =>
    memoryRegister(name, memory.linear, 4 * first, 4 * words);
  const groups = (words: number): Register[] => {
    return tabulate(GENERAL_REGISTERS / words, (index) => {
      const names = tabulate(words, (word) => registerName(words * index + word).toLowerCase());
      return at(names.reverse().join(':'), words * index, words);
    });
  };
  const views = [...groups(2), ...groups(4), at('dp', DATA_POINTER), at('sp', STACK_POINTER)];
  // These two are worked out when an instruction reads them.
  const stored = Object.entries(CONTROL).filter(([name]) => name !== 'tscl' && name !== 'pce1');
  return [
    ...groups(1),
    ...stored.map(([name, register]) => at(name, register)),
    ...views.map((view) => registerView(view)),
  ];
}
