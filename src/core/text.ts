const THOUSANDS = /\B(?=(\d{3})+$)/g;

/** This avoids `Intl`, because loading that takes a tenth of the time of a short command-line run. */
function groupThousands(number: string): string {
  return number.replace(/^-?\d+/, (whole) => whole.replace(THOUSANDS, ','));
}

export function formatCount(count: number): string {
  return groupThousands(String(count));
}

export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Says in a few words why a result is not legal. The text is empty for a legal result. */
export function verdictCounts(violationCount: number, uncheckedCount: number): string {
  const counts = { violation: violationCount, 'unchecked input': uncheckedCount };
  return Object.entries(counts)
    .flatMap(([noun, count]) => (count > 0 ? countOf(count, noun) : []))
    .join(', ');
}

/** A figure for people: whole numbers in full, others to `digits` significant digits. */
export function formatNumber(value: number, digits = 6): string {
  if (Number.isInteger(value) || Math.abs(value) >= 10 ** (digits - 1)) return formatCount(Math.round(value));
  return groupThousands(String(Number(value.toPrecision(digits))));
}

/** Formats a metric's value, or gives a dash if there is none. Trailing zeros after the second decimal are dropped. */
export function formatMetric(value: number | undefined, decimals?: number, digits?: number): string {
  if (value === undefined) return '–';
  if (decimals === undefined) return formatNumber(value, digits);
  return groupThousands(value.toFixed(decimals).replace(/(\.\d\d+?)0+$/, '$1'));
}

/** Matches whole names. Only `*` and `?` are special, because brackets and backslashes are common in block names. */
export function globMatcher(glob: string): (name: string) => boolean {
  return (name) => {
    let at = 0;
    let star = -1;
    let resume = 0;
    for (let i = 0; i < name.length; ) {
      if (glob[at] === '*') {
        star = at++;
        resume = i;
      } else if (glob[at] === '?' || glob[at] === name[i]) {
        at++;
        i++;
      } else if (star >= 0) {
        at = star + 1;
        i = ++resume;
      } else {
        return false;
      }
    }
    while (glob[at] === '*') at++;
    return at === glob.length;
  };
}

/** A labelled value for people to read. */
export interface Fact {
  readonly label: string;
  readonly value: string;
}

/** Makes a fact of each value that is present, with its key as the label. */
export function factsOf(values: Readonly<Record<string, string | false | undefined>>): Fact[] {
  return Object.entries(values).flatMap(([label, value]) => (value ? [{ label, value }] : []));
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i;

export function isNumber(word: string | undefined): boolean {
  return word !== undefined && word.length < 40 && DECIMAL.test(word);
}

/** Turns a warning or the message of an error into a sentence. */
export function asSentence(message: string): string {
  return `${message[0].toUpperCase()}${message.slice(1)}.`;
}

/** `name`, or if that is taken the first of "name (2)", "name (3)"… that is not. */
export function distinctName(name: string, taken: readonly string[]): string {
  let distinct = name;
  for (let number = 2; taken.includes(distinct); number++) distinct = `${name} (${number})`;
  return distinct;
}

/** A change, with its sign. */
export function formatSigned(value: number, digits: number): string {
  return `${value < 0 ? '−' : '+'}${formatNumber(Math.abs(value), digits)}`;
}

const PARTS_PER_PIECE = 1000;

/** Makes a long text. Its parts are joined while they are new, or the garbage collector would have to move them all. */
export class TextBuilder {
  private readonly pieces: string[] = [];
  private parts: string[] = [];

  add(part: string): void {
    if (this.parts.push(part) < PARTS_PER_PIECE) return;
    this.pieces.push(this.parts.join(''));
    this.parts = [];
  }

  text(head: string, tail = ''): string {
    return [head, ...this.pieces, ...this.parts, tail].join('');
  }
}
