import { LIMITS, overLimit } from '../limits.ts';

/** Counts bytes and files against the limits, before they are read or inflated. */
export class InputBudget {
  private bytes = 0;
  private files = 0;

  constructor(private readonly maxBytes: number = LIMITS.bytes) {}

  spend(file: string, bytes: number, files = 1): void {
    this.bytes += bytes;
    this.files += files;
    if (this.bytes > this.maxBytes) throw overLimit('the input', this.maxBytes / 2 ** 20, 'MiB, unpacked', { file });
    if (this.files > LIMITS.files) throw overLimit('the input', LIMITS.files, 'files', { file });
  }
}
