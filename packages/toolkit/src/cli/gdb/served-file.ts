import { fromHex, hexNumbers, MOST_PACKET_BYTES, toBinary } from './packets.ts';

const DESCRIPTOR = 1;
const READ_ONLY = 0;
const NO_SUCH_FILE = 'F-1,2';
const BAD_DESCRIPTOR = 'F-1,9';

/** The protocol's `struct stat`, which is big-endian. */
const STAT = { bytes: 64, mode: 8, size: 28 } as const;
const READABLE_FILE = 0o100444;

/** The program as an ELF file, which gdb fetches by itself. It is the only file that gdb can reach. */
export class ServedFile {
  readonly path: string;
  /** How far the program was moved from the file's addresses. */
  readonly offset: number;

  private readonly bytes: Uint8Array;

  constructor(path: string, bytes: Uint8Array, offset = 0) {
    this.path = path;
    this.bytes = bytes;
    this.offset = offset;
  }

  /** Answers `vFile:OPERATION:ARGS`. */
  answer(operation: string, args: string): string {
    if (operation === 'setfs') return 'F0';
    if (operation === 'open') return this.open(args);
    if (!['pread', 'fstat', 'close'].includes(operation)) return '';
    const [descriptor, count, start] = hexNumbers(args, operation === 'pread' ? 3 : 1);
    if (descriptor !== DESCRIPTOR) return BAD_DESCRIPTOR;
    if (operation === 'close') return 'F0';
    if (operation === 'fstat') return withData(this.status());
    return withData(this.bytes.subarray(start, start + Math.min(count, MOST_PACKET_BYTES / 4)));
  }

  private open(args: string): string {
    const [name, flags = ''] = args.split(',');
    const isOurs = new TextDecoder().decode(fromHex(name)) === this.path;
    return isOurs && hexNumbers(flags, 1)[0] === READ_ONLY ? `F${DESCRIPTOR}` : NO_SUCH_FILE;
  }

  private status(): Uint8Array {
    const view = new DataView(new ArrayBuffer(STAT.bytes));
    view.setUint32(STAT.mode, READABLE_FILE);
    view.setBigUint64(STAT.size, BigInt(this.bytes.length));
    return new Uint8Array(view.buffer);
  }
}

function withData(bytes: Uint8Array): string {
  return `F${bytes.length.toString(16)};${toBinary(bytes)}`;
}
