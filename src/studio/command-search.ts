// Ranks commands for the palette. Each typed word must begin a word of the command. Scattered letters never match,
// because Enter runs the first hit unseen.
import { min, sort, sum } from 'd3-array';
import type { Action } from './actions/action.ts';

type Command = Pick<Action, 'label' | 'keywords'>;

/** What a match costs, by where it is found. A prefix costs a little more than a whole word in the same place. */
const COSTS = { wholeName: -1, firstWord: 0, keyword: 2, laterWord: 4, prefix: 1 };

/** A hyphenated word also counts as its parts, so "optimize" and "reoptimize" both find "Re-optimize". */
function wordsOf(text: string): string[] {
  return (text.toLowerCase().match(/[\p{L}\p{N}-]+/gu) ?? []).flatMap((word) =>
    word.includes('-') ? [word.replaceAll('-', ''), ...word.split('-')] : word,
  );
}

function costOf({ label, keywords = '' }: Command, typed: readonly string[]): number | undefined {
  // What follows a colon is a detail, as in "Undo: unlock 2 blocks". It can narrow a search, but finds nothing alone.
  const [name, ...details] = label.split(':').map(wordsOf);
  const words = [
    ...name.map((word, at) => ({ word, cost: at === 0 ? COSTS.firstWord : COSTS.laterWord })),
    ...wordsOf(keywords).map((word) => ({ word, cost: COSTS.keyword })),
  ];
  const costs = typed.map((start) =>
    min(words, ({ word, cost }) => (word.startsWith(start) ? cost + (word === start ? 0 : COSTS.prefix) : undefined)),
  );
  const isFound = (start: string, at: number): boolean =>
    costs[at] !== undefined || (at > 0 && details.flat().some((word) => word.startsWith(start)));
  if (!typed.every(isFound)) return undefined;
  return name.join() === typed.join() ? COSTS.wholeName : sum(costs);
}

/** The commands that match, the best first. Equal ones keep their order. */
export function searchCommands<Each extends Command>(commands: readonly Each[], query: string): Each[] {
  const typed =
    query
      .toLowerCase()
      .replaceAll('-', '')
      .match(/[\p{L}\p{N}]+/gu) ?? [];
  if (typed.length === 0) return [];
  const costs = new Map(commands.map((command) => [command, costOf(command, typed)]));
  return sort(
    commands.filter((command) => costs.get(command) !== undefined),
    (command) => costs.get(command),
  );
}
