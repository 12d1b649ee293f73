// Bookshelf's `.aux`, which lists the files of a design.

import type { DesignFormat } from '../../core/contracts/format.ts';
import { InputError, quoteSome } from '../../core/errors.ts';
import type { Findings } from '../../core/findings.ts';
import { hasExtension } from '../text/paths.ts';
import { statements } from '../text/statements.ts';
import { bookshelfFormat } from './syntax.ts';

export interface ListParts {
  readonly list: { readonly file: string; readonly names: readonly string[] };
}

/** `problem` is the word before the colon in the lists of one domain. */
export function bookshelfList(problem: string): DesignFormat<ListParts> {
  const start = new RegExp(`^[ \\t]*${problem}[ \\t]*:`, 'im');
  return {
    ...bookshelfFormat('aux', 'list of files', start),
    read(file) {
      const words = [...statements(file)].flatMap((statement) => statement.words);
      const [, ...rest] = words.join(' ').split(':');
      const names = rest.join(' ').match(/\S+/g);
      if (names) return { list: { file: file.name, names } };
      throw new InputError(`expected "${problem} :" and the names of files`, { file: file.name, line: 1 });
    },
  };
}

/** `isRead` has, for each extension that the domain reads, whether the design has such a file. */
export function checkList({ list }: Partial<ListParts>, isRead: Record<string, boolean>, findings: Findings): void {
  if (!list) return;
  const { names, file } = list;
  const known = Object.keys(isRead);
  const absent = known.filter((extension) => !isRead[extension]);
  const needed = names.filter((name) => hasExtension(name, absent));
  if (needed.length > 0) findings.leaveUnchecked(`${quoteSome(needed)} is listed, but was not found`, { file });
  const others = names.filter((name) => !hasExtension(name, known));
  if (others.length > 0) findings.warn(`skipped ${quoteSome(others)}, which placement does not need`, { file });
}
