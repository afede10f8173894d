import { type Fields, tabulate } from '@lanewise/toolkit/isa';
import { type I32, i32, type Load, type Store } from '@lanewise/toolkit/wasm';
import type { Feature } from '../../config.ts';
import type { CskyCpu } from '../../cpu.ts';
import { GENERAL_REGISTERS } from '../../state.ts';
import { fixedRegister, immediate, type Source } from '../../syntax/operands.ts';
import type { CskyTranslator } from '../../translator.ts';
import { type CskyForm, define, listing, type Semantics, syntax } from '../define.ts';
import { pooledWord } from './branch.ts';
import { RX, RX3, RY, RZ, RZ_HIGH, RZ_MIDDLE, RZ3, STACK } from './fields.ts';

/** What one suffix moves. A doubleword is two words, for a register pair. */
interface Item {
  readonly name: string;
  readonly bytes: 1 | 2 | 4;
  readonly registers: 1 | 2;
  readonly getter: 'getUint8' | 'getInt8' | 'getUint16' | 'getInt16' | 'getInt32';
  readonly load: Load<'i32'>;
}

const ITEMS = {
  b: { name: 'an unsigned byte', bytes: 1, registers: 1, getter: 'getUint8', load: i32.load8U },
  h: { name: 'an unsigned halfword', bytes: 2, registers: 1, getter: 'getUint16', load: i32.load16U },
  w: { name: 'a word', bytes: 4, registers: 1, getter: 'getInt32', load: i32.load },
  d: { name: 'two words', bytes: 4, registers: 2, getter: 'getInt32', load: i32.load },
  bs: { name: 'a signed byte', bytes: 1, registers: 1, getter: 'getInt8', load: i32.load8S },
  hs: { name: 'a signed halfword', bytes: 2, registers: 1, getter: 'getInt16', load: i32.load16S },
} as const satisfies Record<string, Item>;

type Suffix = keyof typeof ITEMS;
type Access = 'read' | 'write';
type Value = Pick<Source, 'get' | 'fetch'>;

const SETTERS = { 1: 'setInt8', 2: 'setInt16', 4: 'setInt32' } as const;
const STORES: Readonly<Record<number, Store<'i32'>>> = { 1: i32.store8, 2: i32.store16, 4: i32.store };

function fixed(value: number): Value {
  return { get: () => value, fetch: () => i32.const(value) };
}

interface Addressing {
  readonly base: Value;
  readonly offset?: Value;
  /** The distance to a pair's second word. If it is given, X advances by it for each word. */
  readonly step?: Value;
}

function transfer(
  item: Item,
  access: Access,
  { base, offset = fixed(0), step }: Addressing,
  feature?: Feature,
): Semantics {
  const { bytes, registers, getter, load } = item;
  const spacing = step ?? fixed(bytes);
  const what = access === 'read' ? `Load ${item.name}` : `Store ${item.name.replace('an unsigned', 'a')}`;
  return {
    summary: step ? `${what}, then advance X` : what,
    feature,
    run(cpu: CskyCpu, fields: Fields) {
      const { view } = cpu.memory;
      const [start, stride] = [base.get(cpu, fields) + offset.get(cpu, fields), spacing.get(cpu, fields)];
      const places = tabulate(registers, (k) => cpu.locate(start + k * stride, bytes, access));
      for (const [k, at] of places.entries()) {
        const z = (fields.z + k) % GENERAL_REGISTERS;
        if (access === 'read') cpu.r[z] = view[getter](at, true);
        else view[SETTERS[bytes]](at, cpu.r[z], true);
      }
      if (step) cpu.r[fields.x] += registers * stride;
    },
    translate(t: CskyTranslator, fields: Fields) {
      const { z, x } = fields;
      const [start, stride] = [
        i32.add(base.fetch(t, fields), offset.fetch(t, fields)),
        spacing.fetch(t, fields),
      ];
      const places = tabulate(registers, (k) => t.bytesAt(k ? i32.add(start, stride) : start, bytes, access));
      let pointer: I32 | undefined = step && t.r(x);
      for (const [k, place] of places.entries()) {
        if (access === 'write') place.store(STORES[bytes], t.r(z + k));
        else t.setR(z + k, place.load(load));
        // A load into X itself is what then advances.
        if (pointer && access === 'read' && (z + k) % GENERAL_REGISTERS === x) pointer = place.load(load);
      }
      if (pointer) t.setR(x, i32.add(pointer, i32.mul(stride, registers)));
    },
  };
}

/** `ry << n`, where the field `shift` has bit n set. */
const SCALED_INDEX: Source = {
  placeholder: 'ry, shifted by 0 to 3',
  placements: [...RY.placements, { name: 'shift', places: '8:5' }],
  parse(parser) {
    if (!RY.parse(parser)) return false;
    const at = parser.skipBlanks();
    const count = parser.accept('<<') ? parser.immediate()?.value : 0n;
    if (count === undefined) return parser.expected('a shift count');
    if (count < 0n || count > 3n) return parser.reject(`the shift must be in 0..3, not ${count}`, at);
    return parser.set('shift', 1n << count, at);
  },
  print: (fields) => `${RY.print(fields)} << ${Math.log2(fields.shift)}`,
  reserved: ({ shift }) =>
    Number.isInteger(Math.log2(shift)) ? undefined : 'exactly one shift bit must be set',
  get: (cpu, { y, shift }) => cpu.r[y] * shift,
  fetch: (t, { y, shift }) => i32.shl(t.r(y), Math.log2(shift)),
};

/** Each suffix's number in an opcode. */
const CODES = { b: 0, h: 1, w: 2, d: 3, bs: 4, hs: 5 };
/** `ldbi` alone has the last two the other way round. */
const LDBI_CODES = { ...CODES, bs: 5, hs: 4 };

function formsOf(access: Access, suffix: Suffix): CskyForm[] {
  const item = ITEMS[suffix];
  const isLoad = access === 'read';
  const stem = isLoad ? 'ld' : 'st';
  const isPair = item.registers === 2;
  const storeBit = isLoad ? 0 : 0x0400_0000;
  const code = CODES[suffix];
  const forms: CskyForm[] = [];

  const atOffset = (z: Source, base: Source, places: string, word: number): void => {
    const offset = immediate('offset', places, { step: item.bytes });
    const semantics = transfer(item, access, { base, offset }, isPair ? 'ck860' : undefined);
    forms.push(define(syntax`${`${stem}.${suffix}`} ${z}, (${base}{, ${offset}})`, word, semantics));
  };
  const isPlain = code <= CODES.w;
  if (isPlain) atOffset(RZ3, RX3, '4:0', (isLoad ? 0x8000 : 0xa000) + (code << 11));
  if (suffix === 'w') atOffset(RZ3, STACK, '10:8,4:0', isLoad ? 0x9800 : 0xb800);
  atOffset(RZ_HIGH, RX, '11:0', 0xd800_0000 + storeBit + (code << 12));

  if (isPlain) {
    const offset = immediate('offset', '17:0', { step: item.bytes });
    const semantics = transfer(item, access, { base: fixedRegister('r28', 28), offset });
    const word = (isLoad ? 0xcc00_0000 : 0xcc10_0000) + (code << 18);
    forms.push(
      define(syntax`${`${stem[0]}rs.${suffix}`} ${RZ_HIGH}, [${offset}]`, word, {
        ...semantics,
        summary: `${semantics.summary} at an offset from r28`,
      }),
    );
  }
  const group = 0xd000_0000 + storeBit;
  if (!isPair) {
    const semantics = transfer(item, access, { base: RX, offset: SCALED_INDEX });
    forms.push(
      define(
        syntax`${`${stem}r.${suffix}`} ${RZ}, (${RX}, ${SCALED_INDEX})`,
        group + (code << 10),
        semantics,
      ),
    );
  }
  if (isLoad || !isPair) {
    const prefix = isPair ? 'pld' : stem;
    const advancing = (step: Value): Semantics => transfer(item, access, { base: RX, step }, 'dsp2');
    forms.push(
      define(
        syntax`${`${prefix}bi.${suffix}`} ${RZ}, (${RX})`,
        group + 0x8000 + (LDBI_CODES[suffix] << 10),
        advancing(fixed(item.bytes)),
      ),
      define(
        syntax`${`${prefix}bir.${suffix}`} ${RZ}, (${RX}), ${RY}`,
        group + 0xa000 + (code << 10),
        advancing(RY),
      ),
    );
  }
  return forms;
}

function literalLoad(z: Source, places: string, word: number): CskyForm {
  const source = pooledWord(places, false);
  return define(listing('lrw', z, source), word, {
    summary: 'Load a word from the literal pool',
    run(cpu, fields) {
      cpu.r[fields.z] = source.get(cpu, fields);
    },
    translate: (t, fields) => t.setR(fields.z, source.fetch(t, fields)),
  });
}

export function loadsAndStores(): CskyForm[] {
  return [
    ...(['b', 'h', 'w', 'd', 'bs', 'hs'] as const).flatMap((suffix) => formsOf('read', suffix)),
    ...(['b', 'h', 'w', 'd'] as const).flatMap((suffix) => formsOf('write', suffix)),
    literalLoad(RZ3, '9:8,4:0', 0x1000),
    literalLoad(RZ_MIDDLE, '15:0', 0xea80_0000),
  ];
}
