// Some files name others: Verilog's `include` and `$readmemh`, SDC's `source`, a Bookshelf list.
import { InputError, quote } from '../../core/errors.ts';

type Named = { readonly name: string };

/** The folders and the name in a path, with `.` and `..` resolved. Windows's separator counts too. */
function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (const segment of path.split(/[/\\]/)) {
    if (segment === '..' && segments.length > 0 && segments.at(-1) !== '..') segments.pop();
    else if (segment !== '' && segment !== '.') segments.push(segment);
  }
  return segments;
}

/** How many segments two paths have in common at their ends, in any letter case. */
function sharedTail(one: readonly string[], other: readonly string[]): number {
  let count = 0;
  const most = Math.min(one.length, other.length);
  while (count < most && one.at(-1 - count)?.toLowerCase() === other.at(-1 - count)?.toLowerCase()) count++;
  return count;
}

/**
 * Finds the files that the file `from` may mean by `path`. The path is tried from the folder of `from` and then from
 * each folder above it, because tools are usually started in a project's root.
 *
 * Files that were dropped one by one have lost their folders, and an absolute path belongs to another machine. So the
 * last resort is the file whose name shares the longest ending with the path, and there may be several of those.
 */
export function candidatesFor<File extends Named>(path: string, from: string, files: readonly File[]): File[] {
  const wanted = segmentsOf(path);
  const namesakes = files
    .map((file) => ({ file, segments: segmentsOf(file.name) }))
    .filter(({ file, segments }) => file.name !== from && sharedTail(segments, wanted) > 0);
  const folder = segmentsOf(from).slice(0, -1);
  for (let depth = folder.length; depth >= 0; depth--) {
    const exact = segmentsOf([...folder.slice(0, depth), path].join('/')).join('/');
    const found = namesakes.find(({ segments }) => segments.join('/') === exact);
    if (found) return [found.file];
  }
  const longest = Math.max(...namesakes.map(({ segments }) => sharedTail(segments, wanted)));
  return namesakes.filter(({ segments }) => sharedTail(segments, wanted) === longest).map(({ file }) => file);
}

/** The one file that `from` means by `path`. Throws if there are several `candidatesFor` it. */
export function findIncluded<File extends Named>(path: string, from: string, files: readonly File[]): File | undefined {
  const [first, second] = candidatesFor(path, from, files);
  if (!second) return first;
  throw new InputError(`${quote(path)} could be ${first.name} or ${second.name}; leave one of them out`, {
    file: from,
  });
}
