import { type Register, registerView, valueRegister } from '@lanewise/toolkit/isa';
import type { Hart } from './cpu.ts';
import type { CsrParts } from './csr.ts';
import { X_NAMES } from './syntax/registers.ts';

export function hartRegisters(hart: Hart): Register[] {
  const { plan } = hart;
  const general = [...X_NAMES.values].flatMap(([name, n]) => {
    if (plan.has('e') && n >= 16) return [];
    const register = valueRegister(
      name,
      hart.xlen / 8,
      () => hart.x(n),
      (value) => hart.setX(n, value),
    );
    return name === `x${n}` && n > 0 ? register : registerView(register, name);
  });
  const ofExtensions = plan.isa.extensions.flatMap(
    (extension) => extension.registers?.(hart.stateOf(extension), hart) ?? [],
  );
  return [...general, ...ofExtensions, ...[...plan.csrs.values()].map((csr) => csrRegister(hart, csr))];
}

function csrRegister(hart: Hart, csr: CsrParts): Register {
  const register = valueRegister(
    csr.name,
    hart.xlen / 8,
    () => csr.read(hart),
    (value) => csr.write(hart, value),
  );
  return { ...register, isListed: () => csr.parts.some((part) => part.write && !part.isView) };
}
