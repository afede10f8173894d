import { didYouMean, LanewiseError, type Statement, StatementError } from '@lanewise/toolkit/isa';
import { buildsOn, type Isa } from '../isa.ts';
import type { Plan } from '../plan.ts';

/** What `.option` and `.attribute` have said so far in a file. */
export interface FileOptions {
  readonly isa: Isa;
  /** Whether instructions are replaced with compressed ones where they can be. */
  readonly compresses: boolean;
  /** What `.option pop` returns to. */
  readonly pushed?: FileOptions;
}

/** Everything is linked at once and never relaxed, so these change nothing. */
const WITHOUT_EFFECT = ['pic', 'nopic', 'relax', 'norelax', 'csr-check', 'no-csr-check'];
const OPTIONS = ['rvc', 'norvc', 'exact', 'noexact', 'push', 'pop', 'arch', ...WITHOUT_EFFECT];

export function optionsAt(plan: Plan, { state }: Statement): FileOptions {
  return (state as FileOptions | undefined) ?? { isa: plan.isa, compresses: false };
}

/** `check` throws if extensions collide. */
export function riscvDirectives(
  plan: Plan,
  check: (isa: Isa) => void,
): Record<string, (statement: Statement) => FileOptions> {
  const directive = (read: typeof option) => (statement: Statement) => {
    try {
      const options = read(plan, optionsAt(plan, statement), statement.operands);
      check(options.isa);
      return options;
    } catch (error) {
      throw error instanceof LanewiseError ? new StatementError(error.message, 0) : error;
    }
  };
  return { '.option': directive(option), '.attribute': directive(attribute) };
}

function option(plan: Plan, options: FileOptions, text: string): FileOptions {
  const [name, ...values] = text.split(',').map((part) => part.trim().toLowerCase());
  if (!OPTIONS.includes(name))
    throw new LanewiseError(`unknown option '${name}'${didYouMean(name, OPTIONS)}`);
  if (values.length > 0 !== (name === 'arch')) {
    throw new LanewiseError(
      `'${name}' takes ${name === 'arch' ? 'an ISA string, +name or -name' : 'no values'}`,
    );
  }
  switch (name) {
    case 'rvc':
      return changeArch(plan, options, '+c');
    case 'norvc':
    case 'exact':
      return { ...options, compresses: false };
    case 'noexact':
      return { ...options, compresses: hasCompressed(options.isa) };
    case 'push':
      return { ...options, pushed: options };
    case 'pop':
      if (!options.pushed) throw new LanewiseError('there is no .option push for this to match');
      return options.pushed;
    default:
      return values.reduce((changed, change) => changeArch(plan, changed, change), options);
  }
}

function changeArch(plan: Plan, options: FileOptions, change: string): FileOptions {
  const { catalog, xlen } = plan;
  if (!/^[+-]/.test(change)) {
    const isa = requireXlen(plan, catalog.parseKnown(change));
    return { ...options, isa, compresses: hasCompressed(isa) };
  }
  const { extensions } = options.isa;
  const request = catalog.request(change.slice(1));
  if (change[0] === '+') {
    const added = catalog.resolve(request);
    const compresses = options.compresses || hasCompressed(catalog.close(xlen, [added]));
    return { ...options, isa: catalog.close(xlen, [...extensions, added]), compresses };
  }
  const removed = request.name === 'c' ? 'zca' : request.name;
  const isa = catalog.close(
    xlen,
    extensions.filter((extension) => !buildsOn(extension, removed)),
  );
  return { ...options, isa, compresses: options.compresses && hasCompressed(isa) };
}

/** A compiler's list of extensions adds to the hart's, since its inline assembly may use any of those. */
function attribute(plan: Plan, options: FileOptions, text: string): FileOptions {
  const arch = /^(?:5|(?:tag_riscv_)?arch)\s*,\s*(.*)$/i.exec(text)?.[1];
  if (arch === undefined) return options;
  const declared = requireXlen(plan, plan.catalog.parseKnown(arch.replace(/^"|"$/g, '')));
  const isa = plan.catalog.close(plan.xlen, [...plan.isa.extensions, ...declared.extensions]);
  return { ...options, isa, compresses: hasCompressed(declared) };
}

function requireXlen(plan: Plan, isa: Isa): Isa {
  if (isa.xlen === plan.xlen) return isa;
  throw new LanewiseError(
    `this is RV${isa.xlen} code, but the ISA is ${plan.isa.name}; set isa to ${isa.name}`,
  );
}

function hasCompressed({ extensions }: Isa): boolean {
  return extensions.some(({ name }) => name === 'zca');
}
