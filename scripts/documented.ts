import { readFileSync } from 'node:fs';

/** The example of the library's page, so that what is tested is what is shown. */
export function documentedProgram(): string {
  const program = /```js\n([\s\S]*?)```/.exec(readFileSync('docs/reference/library.md', 'utf8'))?.[1];
  if (!program) throw new Error('docs/reference/library.md has no example');
  return program;
}
