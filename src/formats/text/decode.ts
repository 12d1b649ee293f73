import { analyse } from 'chardet';
import type { TextFile } from '../../core/contracts/format.ts';
import { InputError } from '../../core/errors.ts';

export interface RawFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const SAMPLE_BYTES = 1024;
/** The confidence, out of 100, that UTF-16 needs. A single zero byte already gives it some. */
const LIKELY = 50;

/**
 * The detector takes 170 ms a megabyte, so it is shown only the part of a file that tells encodings apart: from the first
 * byte that is not ASCII. The offset is even, to keep UTF-16's pairs together.
 */
function sampleOf(bytes: Uint8Array): Uint8Array {
  let at = 0;
  // Four bytes at a time, first. A zero among them borrows, and so sets its high bit too.
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const last = bytes.length - 4; at <= last; at += 4) {
    const four = view.getInt32(at, true);
    if ((four | (four - 0x01010101)) & 0x80808080) break;
  }
  while (at < bytes.length && bytes[at] > 0 && bytes[at] < 0x80) at++;
  const start = at - (at % 2);
  return bytes.subarray(start, start + SAMPLE_BYTES);
}

/** UTF-8, UTF-16 or Latin-1, with any line ending, as text with `\n`. */
export function decode({ name, bytes }: RawFile): TextFile {
  // The detector tells the one-byte encodings apart by their languages, and a netlist has no language.
  const unicode = analyse(sampleOf(bytes)).find(
    (match) => match.name === 'UTF-8' || (match.name.startsWith('UTF-16') && match.confidence >= LIKELY),
  );
  // Without `stream`, Node 20 leaves out the letters that Windows adds to Latin-1, such as the dash and the euro sign.
  const text = new TextDecoder(unicode?.name ?? 'windows-1252').decode(bytes, { stream: !unicode });
  if (text.slice(0, SAMPLE_BYTES).includes('\0')) {
    throw new InputError('expected text, found binary data', { file: name, line: 1 });
  }
  // DOS editors end a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return { name, text: body.includes('\r') ? body.replace(/\r{1,2}\n|\r/g, '\n') : body };
}

export function encode({ name, text }: TextFile): RawFile {
  // Most designs are ASCII, and Chromium encodes into a given buffer five times as fast as into one of its own.
  const [encoder, bytes] = [new TextEncoder(), new Uint8Array(text.length)];
  return { name, bytes: encoder.encodeInto(text, bytes).read === text.length ? bytes : encoder.encode(text) };
}
