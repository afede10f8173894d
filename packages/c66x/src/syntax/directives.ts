// TI's directives, as lines of GNU syntax.

import { STATIC_BASE } from '../state.ts';

interface Directive {
  /** The label in column 1, which some directives define. */
  readonly label?: string;
  /** The operands, split at commas. */
  readonly operands: readonly string[];
}

/** Gives lines that stand for the whole of the directive's line, with its label. */
type Rewrite = (directive: Directive) => string[];

/** Debugging information, build attributes and listings. So is every `.dw…`. */
export const IGNORED =
  `.compiler_opts .battr .clink .retain .retainrefs .elfsym .symdepend .nocmp .newblock .ref
  .file .func .endfunc .line .sym .stag .utag .etag .eos .member .block .endblock .asmfunc .endasmfunc .noremark .remark
  .length .width .page .option .tab .drlist .drnolist .fclist .fcnolist .mlist .mnolist .sslist .ssnolist .group .gmember
  .endgroup`.split(/\s+/);

/** Directives that mean the same under another name. */
export const RENAMED: Readonly<Record<string, string>> = {
  '.def': '.global',
  '.copy': '.include',
  '.endloop': '.endr',
  '.mexit': '.exitm',
  '.emsg': '.error',
  '.wmsg': '.warning',
  '.mmsg': '.warning',
  '.common': '.comm',
  '.farcommon': '.comm',
  '.cstring': '.asciz',
  '.char': '.byte',
  '.ubyte': '.byte',
  '.uchar': '.byte',
};

/** Data that TI's assembler aligns to its own size, with the GNU directive for it. */
export const ALIGNED_DATA: Readonly<Record<string, [string, number]>> = {
  ...Object.fromEntries(['.half', '.uhalf', '.short', '.ushort'].map((name) => [name, ['.short', 2]])),
  ...Object.fromEntries(
    ['.word', '.uword', '.int', '.uint', '.long', '.ulong'].map((name) => [name, ['.word', 4]]),
  ),
  '.float': ['.float', 4],
  '.double': ['.double', 8],
};

/** Every file marks the start of its data, and the first mark counts. Near data is put there. */
export const PRELUDE = ['.data', '.balign 8', `.weak ${STATIC_BASE}`, `${STATIC_BASE}:`, '.text'];

const NEAR = /^\.(bss|neardata|rodata)\b/;
const DATA = /^\.(data|fardata|far|const|switch|cinit|init_array|c6xabi\.ex)/;

function labelled(label: string | undefined, ...lines: string[]): string[] {
  return label ? [`${label}:`, ...lines] : lines;
}

const unquoted = (text = ''): string => text.replace(/^"|"$/g, '');

/** A section with a name of the user's own may hold code or data, so it is executable and writable. */
function section(name: string): string {
  if (NEAR.test(name)) return '.data';
  if (/^\.text\b/.test(name)) return `.section "${name}", "ax"`;
  return `.section "${name}", "${DATA.test(name) ? 'aw' : 'awx'}"`;
}

function reserve(isNear: boolean, symbol: string | undefined, size = '', alignment = '1'): string[] {
  const place = isNear ? '.pushsection .data, 1' : '.pushsection .bss';
  return [
    place,
    `.balign ${alignment}`,
    ...labelled(symbol, `.space ${size}`),
    ...(symbol ? [`.size ${symbol}, ${size}`] : []),
    '.popsection',
  ];
}

/** `.field value, bits`. Compilers give whole bytes, and a field of zeros may be any length. */
const field: Rewrite = ({ label, operands: [value, bits = '32'] }) => {
  if (value === undefined) return ['.error "expected a value"'];
  const directive = { 8: '.byte', 16: '.short', 32: '.word', 64: '.quad' }[Number(bits)];
  if (directive) return labelled(label, `${directive} ${value}`);
  if (Number(value) === 0 && Number(bits) % 8 === 0) return labelled(label, `.space ${Number(bits) / 8}`);
  return [`.error "a field of ${Number(bits)} bits is not supported; give 8, 16, 32 or 64"`];
};

const assignment: Rewrite = ({ label, operands }) => [
  `.set ${[...(label ? [label] : []), ...operands].join(', ')}`,
];

function unsupported(what: string): Rewrite {
  return () => [`.error "${what}"`];
}

const LINEAR_ASSEMBLY = unsupported(
  "this is linear assembly, which TI's assembly optimizer must schedule first",
);

export const REWRITES: Readonly<Record<string, Rewrite>> = {
  '.sect': ({ label, operands: [name] }) => [section(unquoted(name)), ...labelled(label)],
  '.data': ({ label }) => [section('.fardata'), ...labelled(label)],
  '.usect': ({ label, operands: [name, size, alignment] }) =>
    reserve(NEAR.test(unquoted(name)), label, size, alignment),
  '.bss': ({ operands: [symbol, size, alignment] }) => reserve(true, symbol, size, alignment),
  '.nearcommon': ({ operands: [symbol = '', size, alignment] }) => [
    `.weak ${symbol}`,
    ...reserve(true, symbol, size, alignment),
  ],
  '.align': ({ label, operands: [bytes = '1'] }) => [`.balign ${bytes}`, ...labelled(label)],
  '.string': ({ label, operands }) =>
    labelled(label).concat(
      operands.map((it) => (it[0] === '"' ? `.ascii ${it.replaceAll('\\', '\\\\')}` : `.byte ${it}`)),
    ),
  '.field': field,
  '.bits': field,
  '.set': assignment,
  '.equ': assignment,
  '.eval': ({ label, operands: [value = '', name = ''] }) => labelled(label, `.set ${name}, ${value}`),
  '.loop': ({ label, operands: [count = '1024'] }) => labelled(label, `.rept ${count}`),
  '.cproc': LINEAR_ASSEMBLY,
  '.proc': LINEAR_ASSEMBLY,
  '.break': unsupported('.break is not supported; give .loop its count'),
};
