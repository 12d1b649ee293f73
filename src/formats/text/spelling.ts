// People type the names of keys and columns by hand. A limit whose name is misspelt must not be passed over.
import { distance } from 'fastest-levenshtein';
import { quote } from '../../core/errors.ts';

const LIMIT_WORDS = /^(max|min|maximum|minimum|limits?|budget|constraints?)$/;
const MAX_TYPOS = 2;
const LETTERS_PER_TYPO = 4;

function wordsOf(name: string): string[] {
  return name.match(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\d+/gu)?.map((word) => word.toLowerCase()) ?? [];
}

/** The known name that differs from `name` only in case and separators, as `maxArea` does from `max_area`. */
export function knownSpelling(name: string, known: readonly string[]): string | undefined {
  const letters = wordsOf(name).join('');
  return known.find((each) => wordsOf(each).join('') === letters);
}

/** Whether `some` occurs as a consecutive run in `words`. */
function isAmong(some: readonly string[], words: readonly string[]): boolean {
  return some.length > 0 && ` ${words.join(' ')} `.includes(` ${some.join(' ')} `);
}

/** Whether a name is a known one with a typo, or with a word added or missing, such as a unit. */
function resembles(words: readonly string[], known: readonly string[]): boolean {
  const [typed, meant] = [words.join(''), known.join('')];
  const isShuffled = [...typed].sort().join() === [...meant].sort().join();
  const typos = Math.min(Math.floor(meant.length / LETTERS_PER_TYPO), MAX_TYPOS);
  const isFirstWord = words.length === 1 && words[0] === known[0];
  return isShuffled || distance(typed, meant) <= typos || isAmong(known, words) || isFirstWord;
}

/**
 * Explains why an unknown name cannot be ignored, if it resembles one of the `missing` names or sounds like a limit.
 */
export function doubtAbout(name: string, missing: readonly string[]): string | undefined {
  const words = wordsOf(name.slice(0, 100));
  const meant = missing.find((each) => resembles(words, wordsOf(each)));
  if (meant) return `${quote(name)} is unknown; if it is ${quote(meant)}, give it just that name`;
  if (!words.some((word) => LIMIT_WORDS.test(word))) return undefined;
  return `${quote(name)} sounds like a limit, but none of that name can be given here`;
}
