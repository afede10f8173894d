/** What is left of standard input, and what has been printed. */
export const streams = { 0: '', 1: '', 2: '', onWrite() {} };

/** `node:fs`, with `streams` in place of the standard ones. */
export function withStreams(fs) {
  return {
    ...fs,
    readSync(descriptor, buffer, ...rest) {
      if (descriptor !== 0) return fs.readSync(descriptor, buffer, ...rest);
      const chunk = Buffer.from(streams[0].slice(0, buffer.length));
      streams[0] = streams[0].slice(chunk.length);
      buffer.set(chunk);
      return chunk.length;
    },
    fstatSync: (descriptor) => (descriptor === 0 ? { size: 0 } : fs.fstatSync(descriptor)),
    writeSync(descriptor, bytes, ...rest) {
      if (descriptor > 2) return fs.writeSync(descriptor, bytes, ...rest);
      streams[descriptor] += Buffer.from(bytes);
      streams.onWrite();
      return bytes.length;
    },
  };
}
