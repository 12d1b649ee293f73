const SOURCING = /(?:^|[;{[])[ \t]*(?:source|read_sdc|file (?:exists|isfile|readable))[ \t]+(?=([^\n;]{1,1000}))/gm;
const OPTIONS = /^(-encoding\s+\S+\s+|-\w+\s+)*/;
const SCRIPT_NAME = /[^\s"{}[\]$]{1,300}\.(?:tcl|sdc)\b/gi;

/** Returns the part of a path after the last folder that is a variable. */
function fixedEnd(path: string): string {
  const folders = path.split('/');
  return folders.slice(folders.slice(0, -1).findLastIndex((folder) => /[$\])]/.test(folder)) + 1).join('/');
}

/** Extracts the path at the start of some words. A bracketed command counts as a variable. */
function pathIn(words: string): string {
  let text = words;
  for (let before = ''; text !== before; ) {
    before = text;
    text = text.replace(/\[(file (?:join|normalize) )?([^[\]]*)\]/, (_, joins, parts: string) =>
      joins ? parts.replaceAll('"', '').trim().replace(/\s+/g, '/') : '$',
    );
  }
  const [, quoted, braced, plain = '$'] = /^(?:"([^"]*)"|\{([^}]*)\}|((?:\$\{[^}]*\}|[^\s}\]])+))/.exec(text) ?? [];
  return fixedEnd(quoted ?? braced ?? plain);
}

/**
 * Finds the paths that a script may `source`, without running it. If a path is built from variables, its fixed end is
 * enough to find the file. If even the file's name is a variable, every script that the text mentions counts.
 */
export function sourcedPaths(script: string): string[] {
  if (!/(?<!-)source[ \t]|read_sdc/.test(script)) return [];
  const text = script.replace(/^[ \t]*#.*/gm, '').replace(/\\[ \t]*\n/g, ' ');
  const paths = Array.from(text.matchAll(SOURCING), ([, words]) => pathIn(words.replace(OPTIONS, '')));
  const fixed = paths.filter((path) => !path.includes('$'));
  if (fixed.length === paths.length) return fixed;
  const mentioned = text.split(/\s+/).filter((word) => /\.(tcl|sdc)\b/i.test(word));
  return [...fixed, ...mentioned.flatMap((word) => fixedEnd(word).match(SCRIPT_NAME) ?? [])];
}
