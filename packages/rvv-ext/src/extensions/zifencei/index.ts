import { defineExtension, instruction } from '../../define.ts';
import { NO_EFFECT } from '../i/system.ts';

export const zifencei = defineExtension({
  name: 'zifencei',
  summary: 'The instruction-fetch fence',
  ratified: '2.0',
  instructions: () => [
    instruction('fence.i', '.*12 ..... 001 ..... 0001111', {
      summary: 'Make stores visible to instruction fetch, as they always are here',
      ...NO_EFFECT,
    }),
  ],
});
