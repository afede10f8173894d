export const projectOf = (target: string, files: Record<string, string>, config = {}) => ({
  target,
  config,
  files: Object.entries(files).map(([name, text]) => ({ name, text })),
  views: {},
});

/** Made with Node's zlib, as another tool would. Every later playground must open it. */
export const VERSION_1_LINK =
  'v1.eJxNj0FOwzAQRa8y-tmaNIEWJEssu68EO9yF27jFYE9C4oTQyKdgy4It5-hNOAlyJaCbkf5I_z-9CUG3exMgoVt_4T0EtjXv7B5ywuAgcbm4RhTYWWc6yIcJrL2BhNeW8w4CwYypP5tRdfx6On7S0NP3x7vi3PLW9ZUhhS6YJkUFxZYrM9KhyB8FZaWg7O5-uVLs64HGQlB2oxgCm9bo56a2HBJ1vo7ij_w79s9OC3RLV4oR1wKDNa9dEjgU6Ya3JtVseRIJeuPM2fulXJykXe-5g5zHGH8AWnBZcw';

export const VERSION_1_PROJECT = {
  target: 'arm-mm',
  config: { vl: '256' },
  files: [
    {
      name: 'main.s',
      text: '// déjà vu ✓\n.include "step.inc"\nindex z0.h, #1, #STEP\nmov x0, #7\n',
      breakpoints: [4],
    },
    { name: 'step.inc', text: 'STEP = 3\n' },
  ],
  views: { z0: { type: 'i16' }, table: { type: 'q15', columns: 4 } },
};
