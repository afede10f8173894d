import { type Hart, illegal } from '../../cpu.ts';
import { type HartForm, instruction } from '../../define.ts';
import { NO_EFFECT } from '../i/system.ts';
import { sm } from '../sm/index.ts';
import { CUSTOM_0 } from './encoding.ts';

// There are no caches, no TLB and no other harts, so all that these can do is refuse user mode.

function refuseUserMode(hart: Hart): void {
  const traps = hart.stateOf(sm);
  if (!traps.isUser) return;
  if (!traps.hasHandler) throw illegal('the hart is in user mode');
  traps.enterAsIllegal();
}

const PRIVILEGED = { run: refuseUserMode };

type Row = readonly [name: string, code: string, summary: string, privilege?: 'any'];

// biome-ignore format: a table
const WHOLE_CACHES: readonly Row[] = [
  ['dcache.call',   '00001', 'Clean the data cache'],
  ['dcache.iall',   '00010', 'Invalidate the data cache'],
  ['dcache.ciall',  '00011', 'Clean and invalidate the data cache'],
  ['icache.iall',   '10000', 'Invalidate the instruction cache'],
  ['icache.ialls',  '10001', "Invalidate every hart's instruction cache"],
  ['l2cache.call',  '10101', 'Clean the L2 cache'],
  ['l2cache.iall',  '10110', 'Invalidate the L2 cache'],
  ['l2cache.ciall', '10111', 'Clean and invalidate the L2 cache'],
];

// biome-ignore format: a table
const LINES: readonly Row[] = [
  ['dcache.csw',   '00001', 'Clean data by set and way'],
  ['dcache.isw',   '00010', 'Invalidate data by set and way'],
  ['dcache.cisw',  '00011', 'Clean and invalidate data by set and way'],
  ['dcache.cval1', '00100', 'Clean L1 data by virtual address', 'any'],
  ['dcache.cva',   '00101', 'Clean data by virtual address'],
  ['dcache.iva',   '00110', 'Invalidate data by virtual address'],
  ['dcache.civa',  '00111', 'Clean and invalidate data by virtual address', 'any'],
  ['dcache.cpal1', '01000', 'Clean L1 data by physical address'],
  ['dcache.cpa',   '01001', 'Clean data by physical address'],
  ['dcache.ipa',   '01010', 'Invalidate data by physical address'],
  ['dcache.cipa',  '01011', 'Clean and invalidate data by physical address'],
  ['icache.iva',   '10000', 'Invalidate instructions by virtual address', 'any'],
  ['icache.ipa',   '11000', 'Invalidate instructions by physical address'],
];

// biome-ignore format: a table
const BARRIERS: readonly Row[] = [
  ['sync',    '11000', 'Wait for earlier instructions', 'any'],
  ['sync.s',  '11001', 'Wait for earlier instructions, on every hart', 'any'],
  ['sync.i',  '11010', 'Wait for earlier instructions and flush the pipeline', 'any'],
  ['sync.is', '11011', 'Wait for earlier instructions and flush the pipeline, on every hart', 'any'],
];

function maintenance([name, code, summary, privilege]: Row, hasAddress = false): HartForm {
  const bits = hasAddress ? `0000001 ${code} rs1` : `0000000 ${code} 00000`;
  return instruction(`th.${name}${hasAddress ? ' <rs1>' : ''}`, `${bits} 000 00000 ${CUSTOM_0}`, {
    summary: `${summary}, which changes nothing here`,
    ...(privilege === 'any' ? NO_EFFECT : PRIVILEGED),
  });
}

export function cacheOperations(): HartForm[] {
  return [...WHOLE_CACHES.map((row) => maintenance(row)), ...LINES.map((row) => maintenance(row, true))];
}

export function barriers(): HartForm[] {
  return [
    ...BARRIERS.map((row) => maintenance(row)),
    instruction('th.sfence.vmas <rs1>, <rs2>', `0000010 rs2 rs1 000 00000 ${CUSTOM_0}`, {
      summary: "Invalidate every hart's address translations, which changes nothing here",
      ...PRIVILEGED,
    }),
  ];
}
