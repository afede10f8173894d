// Loading the compiler takes seconds, so the suites that need it share one process.

import { describe } from 'vitest';

describe('compile', () => import('./suites/compile.ts'));
describe('machine', () => import('./suites/machine.ts'));
describe('faults', () => import('./suites/faults.ts'));
describe('coroutines', () => import('./suites/coroutines.ts'));
describe('narrowing', () => import('./suites/narrowing.ts'));
