import { type Complex, wrapSigned } from '@lanewise/numerics';

/** SC16 is a complex number in 32 bits, with the real part in the low half. */
export const PART_BITS = 16;

export function unpack(element: number): Complex<number> {
  return { re: wrapSigned(element, PART_BITS), im: element >> PART_BITS };
}

export function pack(re: number, im: number): number {
  return (im << PART_BITS) | (re & 0xffff);
}

/** a × b, or a × conj(b). It is exact, so a part may need 33 bits. */
export function product(left: number, right: number, conjugates: boolean): Complex<number> {
  const [a, b] = [unpack(left), unpack(right)];
  if (conjugates) b.im = -b.im;
  return { re: a.re * b.re - a.im * b.im, im: a.im * b.re + a.re * b.im };
}
