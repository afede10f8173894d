// Makes a link as the README says, and opens it.

import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';

const { LANEWISE_ROOT, SAMPLE } = process.env;
const { decodeLink } = await import(`${LANEWISE_ROOT}/apps/playground/src/link.ts`);
const json = readFileSync(SAMPLE, 'utf8');
deepStrictEqual(await decodeLink(`v1.${deflateSync(json).toString('base64url')}`), JSON.parse(json));
