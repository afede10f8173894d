import { ARCHIVE_MAGIC, fileError, type InputFile } from './identify.ts';

const HEADER_BYTES = 60;

/** The members of a GNU or BSD `ar` archive, each named `archive(member)`. */
export function readArchive({ name, bytes }: InputFile): InputFile[] {
  const members: InputFile[] = [];
  let longNames: Uint8Array = new Uint8Array(0);
  let offset = ARCHIVE_MAGIC.length;
  while (offset < bytes.length) {
    const start = offset + HEADER_BYTES;
    if (start > bytes.length) throw fileError(name, 'the archive is cut off in the header of a member');
    const header = String.fromCharCode(...bytes.subarray(offset, start));
    // The name, then a date, owner, group and mode that are not needed, then the size.
    const fields = /^(?<label>.{16}).{32}(?<size>\d+) *`\n$/s.exec(header)?.groups;
    if (!fields) throw fileError(name, `the archive is corrupt: no member starts at byte ${offset}`);
    const end = start + Number(fields.size);
    if (end > bytes.length) {
      throw fileError(name, `the archive is cut off: it has ${bytes.length} bytes, and needs ${end}`);
    }
    const label = fields.label.trimEnd();
    const contents = bytes.subarray(start, end);
    if (label === '//') {
      longNames = contents;
    } else if (label !== '/' && label !== '/SYM64/') {
      const member = nameMember(label, contents, longNames);
      members.push({ name: `${name}(${member.name})`, bytes: member.bytes });
    }
    offset = end + (end % 2);
  }
  return members;
}

/** GNU keeps a long name in a table, and BSD puts it before the member's contents. */
function nameMember(label: string, contents: Uint8Array, longNames: Uint8Array): InputFile {
  const gnuOffset = /^\/(\d+)$/.exec(label)?.[1];
  if (gnuOffset) return { name: firstName(longNames.subarray(Number(gnuOffset))), bytes: contents };
  const bsdLength = /^#1\/(\d+)$/.exec(label)?.[1];
  if (bsdLength) {
    const length = Number(bsdLength);
    return { name: firstName(contents.subarray(0, length)), bytes: contents.subarray(length) };
  }
  return { name: label.replace(/\/$/, ''), bytes: contents };
}

const LONGEST_MEMBER_NAME = 255;

function firstName(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.subarray(0, LONGEST_MEMBER_NAME)).split(/\/\n|\0/)[0];
}
