import { compileWasm, exportsOn } from '../../../compute/wasm.ts';
import base64 from './kernel.as.ts?wasm';
import { BATCH, BATCH_SIZE } from './layout.as.ts';

interface Kernel {
  readonly wordCount: WebAssembly.Global;
  readonly stop: WebAssembly.Global;
  makeRoom(words: number): void;
  textBuffer(bytes: number): number;
  add(start: number, length: number): number;
  scan(start: number, end: number): number;
  spell(count: number): number;
}

/** A character of a string takes at most this many bytes as UTF-8. */
const MAX_CHARACTER_BYTES = 3;
/** The kernel knows only the blanks of ASCII. */
const OTHER_BLANKS = /[^\S\0-\x7f]/g;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/**
 * Numbers words, so that a reader can work on integers. The words are kept as bytes in a kernel's memory, and become
 * strings only on request. Reading a million names then leaves the garbage collector nothing to do.
 */
export class Lexicon {
  private readonly memory = new WebAssembly.Memory({ initial: 4 });
  private readonly kernel = exportsOn<Kernel>(compileWasm(base64), this.memory);
  /** The strings that were asked for. The others are empty. */
  private readonly strings: string[] = [];

  /** It grows by itself, but is quicker if it knows about how many words to expect. */
  constructor(expected = 0) {
    this.kernel.makeRoom(expected);
  }

  get count(): number {
    return this.kernel.wordCount.value;
  }

  /** Returns the number of a word, which is a new one if the lexicon did not have it. */
  add(word: string): number {
    const { start, length } = this.write(word);
    const number = this.kernel.add(start, length);
    this.keep(number, word);
    return number;
  }

  at(word: number): string {
    return (word < this.strings.length && this.strings[word]) || this.keep(word, this.list(Int32Array.of(word))[0]);
  }

  /** The strings of many words at once. */
  list(words: Int32Array): string[] {
    const strings = new Array<string>(words.length);
    for (let first = 0; first < words.length; first += BATCH_SIZE) {
      const batch = words.subarray(first, first + BATCH_SIZE);
      this.batch(batch.length).set(batch);
      const start = this.kernel.spell(batch.length) >>> 0;
      const lines = decoder.decode(new Uint8Array(this.memory.buffer, start, this.stop - start)).split('\n');
      // Only a word that was added as a string can have a newline in it.
      if (lines.length > batch.length + 1)
        for (let at = 0; at < batch.length; at++) strings[first + at] = this.at(batch[at]);
      else for (let at = 0; at < batch.length; at++) strings[first + at] = lines[at];
    }
    return strings;
  }

  /** The numbers of the words of some whole lines, in batches. Each line ends in `LINE_END` or `LINE_CONTINUED`. */
  scan(lines: string): Int32Array[] {
    const whole = lines.endsWith('\n') ? lines : `${lines}\n`;
    const written = this.write(whole);
    const { start, length } = written.length === whole.length ? written : this.write(whole.replace(OTHER_BLANKS, ' '));
    const batches: Int32Array[] = [];
    for (let at = start; at < start + length; at = this.stop)
      batches.push(this.batch(this.kernel.scan(at, start + length)).slice());
    return batches;
  }

  private get stop(): number {
    return this.kernel.stop.value >>> 0;
  }

  private batch(count: number): Int32Array {
    return new Int32Array(this.memory.buffer, BATCH, count);
  }

  private write(text: string): { start: number; length: number } {
    const room = MAX_CHARACTER_BYTES * text.length;
    const start = this.kernel.textBuffer(room) >>> 0;
    return { start, length: encoder.encodeInto(text, new Uint8Array(this.memory.buffer, start, room)).written };
  }

  private keep(word: number, string: string): string {
    while (this.strings.length <= word) this.strings.push('');
    this.strings[word] = string;
    return string;
  }
}
