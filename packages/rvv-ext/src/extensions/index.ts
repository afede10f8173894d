import type { Extension } from '../define.ts';
import { a, zaamo, zalrsc } from './a/index.ts';
import { c, zca, zcd, zcf } from './c/index.ts';
import { d } from './d/index.ts';
import { f } from './f/index.ts';
import { e, i } from './i/index.ts';
import { m, zmmul } from './m/index.ts';
import { sm } from './sm/index.ts';
import { VECTOR_EXTENSIONS, type VectorOptions } from './v/index.ts';
import { type ImeOptions, xime } from './xime/index.ts';
import { type MatrixOptions, xmatrix } from './xmatrix/index.ts';
import { xtensor } from './xtensor/index.ts';
import { XTHEAD_EXTENSIONS } from './xthead/index.ts';
import { zba } from './zba/index.ts';
import { zbb } from './zbb/index.ts';
import { zbs } from './zbs/index.ts';
import { zfh, zfhmin } from './zfh/index.ts';
import { zicntr } from './zicntr/index.ts';
import { zicsr } from './zicsr/index.ts';
import { zifencei } from './zifencei/index.ts';
import { zvw } from './zvw/index.ts';

const b: Extension = { name: 'b', summary: 'Bit manipulation', ratified: '1.0', needs: [zba, zbb, zbs] };

/** Where two extensions spell the same text or word, the earlier one wins. */
export const BUILT_IN: readonly Extension[] = [
  ...[i, e, zicsr, zifencei, zicntr, sm],
  ...[zmmul, m, zaamo, zalrsc, a],
  ...[f, d, zfhmin, zfh],
  ...[zca, zcf, zcd, c],
  ...[zba, zbb, zbs, b],
  ...VECTOR_EXTENSIONS,
  ...XTHEAD_EXTENSIONS,
  zvw,
  xtensor,
  ...[xmatrix, xime],
];

/** The options of all the built-in extensions. */
export type ExtensionOptions = VectorOptions & MatrixOptions & ImeOptions;
