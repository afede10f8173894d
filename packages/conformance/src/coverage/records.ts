import { LanewiseError, printable } from '@lanewise/toolkit/isa';
import { readLines } from '../node/read-lines.ts';
import type { TestRecord } from './coverage.ts';

/** Reads what `scripts/record-test.ts` wrote: one record a line. */
export async function readTestRecords(path: string): Promise<TestRecord[]> {
  const records: TestRecord[] = [];
  let line = 0;
  for await (const text of readLines(path)) {
    line++;
    if (text.trim() === '') continue;
    const record = parseRecord(text);
    if (!record) throw new LanewiseError(printable(`${path}:${line}: this is not a test record of format 1`));
    records.push(record);
  }
  return records;
}

function parseRecord(text: string): TestRecord | undefined {
  try {
    const { format, file, executed } = JSON.parse(text);
    return format === 1 && Array.isArray(executed) ? { file, executed } : undefined;
  } catch {
    return undefined;
  }
}
