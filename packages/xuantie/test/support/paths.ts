import { fileURLToPath } from 'node:url';

export const inPackage = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
