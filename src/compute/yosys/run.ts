// Yosys as WebAssembly. It sees no files but those that it is given.
import { runYosys as run, type Tree } from '@yowasp/yosys';
import { messageOf } from '../../core/errors.ts';

export interface Recipe {
  readonly files: Tree;
  readonly script: readonly string[];
}

export interface Outcome {
  readonly log: string;
  /** The line of the log that says why Yosys failed, if it did. */
  readonly error?: string;
  /** A file that the script wrote. */
  textOf(name: string): string;
}

export async function runYosys({ files, script }: Recipe): Promise<Outcome> {
  const decoder = new TextDecoder();
  let log = '';
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) log += decoder.decode(bytes, { stream: true });
  };
  const options = { stdout: collect, stderr: collect, decodeASCII: false };
  try {
    const written = await run(['-Q', '-T', 'script.ys'], { ...files, 'script.ys': script.join('\n') }, options);
    return { log, textOf: (name) => decoder.decode(written?.[name] as Uint8Array) };
  } catch (crash) {
    const lines = log.trimEnd().split('\n');
    const error =
      lines.find((line) => line.includes('ERROR: ')) ?? `it stopped (${messageOf(crash)}) after: ${lines.at(-1)}`;
    return { log, error, textOf: () => '' };
  }
}
