import type { TextFile } from '../../../core/contracts/format.ts';
import type { Statement } from '../statements.ts';
import { LINE_END } from './layout.as.ts';
import type { Lexicon } from './lexicon.ts';

/** The text goes to the kernel in pieces of about this many characters, which stay in the processor's cache. */
const PIECE_LENGTH = 2 ** 16;

/**
 * Finds the same statements as `statements` does, for files that may have millions. It gives their words as numbers of
 * a lexicon, and is itself the present statement, so a reader that asks for no strings allocates nothing.
 */
export class WordScanner implements Statement {
  file: string;
  line = 0;
  /** The number of words. */
  count = 0;
  private readonly numbers: number[] = [];
  private listed?: string[];
  private batch: Int32Array = new Int32Array();
  private inBatch = 0;
  /** The batches that follow, the last one first. */
  private waiting: Int32Array[] = [];
  private inText = 0;

  constructor(
    private readonly source: TextFile,
    private readonly lexicon: Lexicon,
    private nextLine = 1,
  ) {
    this.file = source.name;
  }

  /** Goes to the next statement. At the end of the file it returns false, and the last statement stays. */
  next(): boolean {
    const { numbers } = this;
    let count = 0;
    while (this.inBatch < this.batch.length || this.nextBatch()) {
      const number = this.batch[this.inBatch++];
      if (number >= 0) {
        if (count === 0) this.line = this.nextLine;
        numbers[count++] = number;
        continue;
      }
      this.nextLine++;
      if (number === LINE_END && count > 0) break;
    }
    if (count === 0) return false;
    this.count = count;
    this.file = this.source.name;
    this.listed = undefined;
    return true;
  }

  /** The number of a word, or -1 beyond the last. */
  at(index: number): number {
    return index < this.count ? this.numbers[index] : -1;
  }

  /** It is empty beyond the last word. */
  word(index: number): string {
    return index < this.count ? this.lexicon.at(this.numbers[index]) : '';
  }

  get words(): string[] {
    this.listed ??= this.numbers.slice(0, this.count).map((number) => this.lexicon.at(number));
    return this.listed;
  }

  /** A copy of the present statement, which outlasts `next`. */
  statement(): Statement {
    return { file: this.file, line: this.line, words: this.words };
  }

  private nextBatch(): boolean {
    const { text } = this.source;
    if (this.waiting.length === 0 && this.inText < text.length) {
      const end = text.indexOf('\n', this.inText + PIECE_LENGTH) + 1 || text.length;
      this.waiting = this.lexicon.scan(text.slice(this.inText, end)).reverse();
      this.inText = end;
    }
    const batch = this.waiting.pop();
    if (!batch) return false;
    this.batch = batch;
    this.inBatch = 0;
    return true;
  }
}
