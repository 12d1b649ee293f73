// SystemVerilog's `import`, which Yosys lacks. It does know `package::name`, so imported names are written that way.

import { InputError, quote } from '../../../core/errors.ts';
import { subroutineAt } from './statements.ts';
import { afterBrackets, argumentsAt, findOutside, isName, rewritten, type Token, tokensAt } from './tokens.ts';
import type { Unit } from './units.ts';

const DECLARES = /^(input|output|inout|wire|reg|logic|bit|int|integer|genvar|parameter|localparam|signed|unsigned|\])$/;

/** The types, constants, functions and items of enumerations that a package declares. */
function namesIn({ tokens }: Unit): string[] {
  return tokens.flatMap(({ text }, at) => {
    if (text === 'function' || text === 'task') return subroutineAt(tokens, at) ?? [];
    if (text === 'enum') return argumentsAt(tokens, findOutside(tokens, at, '{')).map(([item]) => item?.text);
    if (!/^(typedef|parameter|localparam)$/.test(text)) return [];
    const declaration = tokens.slice(at, findOutside(tokens, at, ';'));
    const outer = rewritten(declaration, (index) =>
      afterBrackets(declaration, index) > index ? { end: afterBrackets(declaration, index), tokens: [] } : undefined,
    );
    if (text === 'typedef') return outer[outer.length - 1].text;
    return outer.flatMap((token, index) =>
      outer[index + 1]?.text === '=' && outer[index + 2]?.text !== '=' ? token.text : [],
    );
  });
}

function isImport(tokens: readonly Token[], at: number): boolean {
  return tokens[at].text === 'import' && isName(tokens[at + 1]?.text) && tokens[at + 2]?.text === ':';
}

/** `outside` holds the rest of the tokens' file, whose imports apply to them too. */
export function withoutImports(
  tokens: readonly Token[],
  outside: readonly Token[],
  units: readonly Unit[],
): readonly Token[] {
  const packageOf = new Map<string, string>();
  for (const list of [outside, tokens]) {
    for (const at of [...list.keys()].filter((index) => isImport(list, index))) {
      // Each item is a package, two colons, a name or a star, and a comma or the semicolon.
      for (let item = at + 1; item + 3 < findOutside(list, at, ';'); item += 5) {
        const { text, at: place } = list[item];
        const source = units.find(({ kind, name }) => kind === 'package' && name === text);
        if (!source) throw new InputError(`found no package ${quote(text)}; open its file with the design`, place);
        for (const name of list[item + 3].text === '*' ? namesIn(source) : [list[item + 3].text])
          packageOf.set(name, source.name);
      }
    }
  }
  if (packageOf.size === 0) return tokens;
  // A module's own declaration hides an imported one. A type is followed by what it declares.
  tokens.forEach(({ text }, at) => {
    const isType =
      isName(tokens[at + 1]?.text) ||
      (tokens[at + 1]?.text === '[' && isName(tokens[afterBrackets(tokens, at + 1)]?.text));
    if (DECLARES.test(tokens[at - 1]?.text) && !isType) packageOf.delete(text);
  });
  return rewritten(tokens, (at) => {
    if (isImport(tokens, at)) return { end: findOutside(tokens, at, ';') + 1, tokens: [] };
    const source = packageOf.get(tokens[at].text);
    const isQualified = tokens[at - 1]?.text === '.' || (tokens[at - 1]?.text === ':' && tokens[at - 2]?.text === ':');
    if (!source || isQualified) return undefined;
    return { end: at + 1, tokens: tokensAt(`${source}::${tokens[at].text}`, tokens[at].at) };
  });
}
