/** What has been written to standard output and standard error, by descriptor. */
export const printed = { 1: '', 2: '' };
