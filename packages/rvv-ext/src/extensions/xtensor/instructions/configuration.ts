import { binary, type Definition } from '../../../define.ts';
import {
  CUSTOM_2,
  controlFrame,
  onlyTensors,
  type RegisterKind,
  registerOperand,
  spelled,
  unitOf,
} from '../forms.ts';
import { type Control, FIRST_GLOBAL, PARTS, type Part } from '../unit.ts';

function controlWord(code: number, name: Control, summary: string): Definition[] {
  return spelled(`cfg.${name} <rs1>`, controlFrame(code, 'rs1', '00000'), {
    summary,
    run: (hart, { rs1 }) => unitOf(hart).setControl(name, hart.unsignedX(rs1)),
  });
}

/** Only the register's number is kept, so its contents are read at each use. */
function controlRegister(code: number, name: Control, summary: string): Definition[] {
  return spelled(`cfg.${name} <ts>`, controlFrame(code, '00000', 'ts[4:0]'), {
    summary,
    operands: { ts: registerOperand('ts', 'cr or tr') },
    run: (hart, { ts }) => unitOf(hart).setControl(name, BigInt(ts)),
  });
}

const DESCRIPTORS = {
  cr: { field: 'ca', bits: '00 ca[2:0]', first: 0, title: 'a constant register' },
  tr: { field: 'ta', bits: 'ta[4:0]', first: 0, title: 'a local tensor' },
  gt: { field: 'ga', bits: '00 ga[2:0]', first: FIRST_GLOBAL, title: 'a tensor in main memory' },
} satisfies Partial<Record<RegisterKind, unknown>>;

const PART_TITLES: Readonly<Record<Part, string>> = {
  config: 'type, layout and address',
  shape: 'N, C, H and W',
  hwstride: 'H and W strides',
  ncstride: 'N and C strides',
};

function descriptorWord(code: number, kind: keyof typeof DESCRIPTORS, part: Part): Definition[] {
  const { field, bits, first, title } = DESCRIPTORS[kind];
  const ending = `${part === 'config' ? '' : `.${part}`} <${field}>, <rs1>`;
  return spelled(
    `cfg${kind}${ending}`,
    `0000 1 11 ${binary(code, 5)} rs1 100 ${bits} ${CUSTOM_2}`,
    {
      summary: `Set the ${kind === 'cr' ? 'type and value' : PART_TITLES[part]} of ${title}`,
      operands: { [field]: registerOperand(field, kind) },
      reserved: onlyTensors(kind === 'tr' ? [field] : []),
      run: (hart, fields) =>
        unitOf(hart).setDescriptor(first + fields[field], part, hart.unsignedX(fields.rs1)),
    },
    kind === 'gt' ? [`cfggr${ending}`] : [],
  );
}

export function configuration(): Definition[] {
  return [
    controlWord(0, 'round_mode', 'Set the rounding of conversions and integer shifts'),
    controlWord(1, 'satu', 'Set whether results saturate, and whether symmetrically'),
    controlWord(3, 'rsqrt_iter', 'Set the Newton iteration count, which changes no result here'),
    controlWord(4, 'pad', 'Set the padding of convolutions and pools'),
    controlWord(5, 'insrt', 'Set the gaps in the input and the kernel of convolutions and pools'),
    controlWord(6, 'stencil', 'Set the kernel size, steps, rotation and ReLU of convolutions and pools'),
    controlRegister(7, 'quant', 'Name the register that holds the requantisation of sums'),
    controlRegister(8, 'kzp', "Name the register that holds the weights' zero point"),
    controlWord(9, 'dmaidx', 'Set the start index and default value of indexed transfers'),
    descriptorWord(0, 'cr', 'config'),
    ...PARTS.map((part, i) => descriptorWord(1 + i, 'tr', part)),
    ...PARTS.map((part, i) => descriptorWord(9 + i, 'gt', part)),
  ].flat();
}
