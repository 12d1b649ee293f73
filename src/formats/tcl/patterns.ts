// Regular expressions run on RE2, whose time is linear in the text. JavaScript's own engine can take exponential time.

import { RE2JS } from 're2js';
import { messageOf, quote } from '../../core/errors.ts';
import { entryOf } from '../../core/lists.ts';
import { globMatcher } from '../../core/text.ts';
import { Unsupported } from './errors.ts';
import type { Arguments } from './values.ts';

export type Matcher = (text: string) => boolean;

const MAX_PATTERN_LENGTH = 2000;
const KEPT_PATTERNS = 64;
const compiled = new Map<string, RE2JS>();

export function regexOf(pattern: string, ignoresCase: boolean): RE2JS {
  const source = `(?s${ignoresCase ? 'i' : ''})${pattern.replace(/\\[ymM]/g, '\\b')}`;
  if (compiled.size > KEPT_PATTERNS) compiled.clear();
  try {
    if (pattern.length > MAX_PATTERN_LENGTH) throw new Error('it is too long');
    return entryOf(compiled, source, () => RE2JS.compile(source));
  } catch (error) {
    throw new Unsupported(`the pattern ${quote(pattern)} is not supported: ${quote(messageOf(error))}`);
  }
}

/** Matches as `string match` does, which allows sets of characters in brackets. */
export function tclGlob(pattern: string, ignoresCase = false): Matcher {
  if (pattern.length <= MAX_PATTERN_LENGTH && !ignoresCase && !/[[\\]/.test(pattern)) return globMatcher(pattern);
  const source = pattern.replace(/\\([\s\S])|\[([^\]]+)\]|[\s\S]/g, (mark, escaped?: string, set?: string) => {
    if (set !== undefined) return `[${set.replace(/[\\^[]/g, '\\$&')}]`;
    return mark === '*' ? '.*' : mark === '?' ? '.' : RE2JS.quote(escaped ?? mark);
  });
  const regex = regexOf(source, ignoresCase);
  return (text) => regex.matches(text);
}

/** Chooses a matcher by the options `-exact`, `-glob`, `-regexp` and `-nocase`. */
export function matcherOf(given: Arguments, pattern: string, usual: 'exact' | 'glob'): Matcher {
  const ignoresCase = given.has('nocase');
  const style = ['exact', 'glob', 'regexp'].find((option) => given.has(option)) ?? usual;
  if (style === 'glob') return tclGlob(pattern, ignoresCase);
  if (style === 'exact')
    return (text) => (ignoresCase ? text.toLowerCase() === pattern.toLowerCase() : text === pattern);
  const regex = regexOf(pattern, ignoresCase);
  return (text) => regex.matcher(text).find();
}
