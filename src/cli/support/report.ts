import type { Evaluation } from '../../core/contracts/domain.ts';
import { type Location, locate } from '../../core/errors.ts';
import { isLegal } from '../../core/evaluation.ts';
import { type Fact, formatNumber, verdictCounts } from '../../core/text.ts';
import type { Design } from '../../runner/design.ts';
import { warningSink } from '../../runner/warnings.ts';

export const EXIT = { legal: 0, illegal: 1, badInput: 2 } as const;
const VIOLATIONS_SHOWN = 10;

export const warn = warningSink((warning) => {
  const clearLine = process.stderr.isTTY ? '\r\x1b[K' : '';
  process.stderr.write(`${clearLine}warning: ${warning}\n`);
});

const said = new Set<string>();

/** Warns only the first time, for messages that each of many runs would repeat. */
export function warnOnce(message: string, at?: Location): void {
  const text = locate(message, at);
  if (!said.has(text)) warn(text);
  said.add(text);
}

export interface Outcome extends Evaluation {
  /** It is null if no engine ran. */
  readonly engine: string | null;
  readonly seed: number | null;
  readonly seconds: number;
  /** What the engine said of how it ran. */
  readonly engineFacts?: readonly Fact[];
}

/** Formats rows of a label and a value, with the values aligned. */
export function labelled(rows: readonly string[][]): string {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, value]) => label.padEnd(width) + value).join('\n');
}

function asText({ domain, problem, manifest }: Design, outcome: Outcome): string {
  const { name, facts } = domain.outline(problem);
  const { violations, unchecked, metrics, engine, seed, seconds } = outcome;
  const rows = [
    [
      'design',
      `${name} (${manifest.id}): ${facts.map(({ label, value }) => `${label.toLowerCase()} ${value}`).join(', ')}`,
    ],
    ...(engine === null ? [] : [['engine', `${engine}, seed ${seed}, ${seconds.toFixed(2)} s`]]),
    ...(outcome.engineFacts ?? []).map(({ label, value }) => ['', `${label.toLowerCase()}: ${value}`]),
    ...Object.entries(metrics).map(([id, value]) => [id, formatNumber(value)]),
    ['legal', isLegal(outcome) ? 'yes' : `no, ${verdictCounts(violations.length, unchecked.length)}`],
    ...violations.slice(0, VIOLATIONS_SHOWN).map(({ message }) => ['', message]),
    ...unchecked.map((message, index) => [index === 0 ? 'unchecked' : '', message]),
  ];
  return labelled(rows);
}

/** Prints the outcome and sets the exit code. */
export function report(design: Design, outcome: Outcome, json = false): void {
  const { engine, seed, unchecked, metrics, seconds } = outcome;
  const violations = outcome.violations.map(({ message }) => message);
  const legal = isLegal(outcome);
  const { conventions } = design.domain.outline(design.problem);
  const summary = {
    domain: design.manifest.id,
    engine,
    seed,
    legal,
    violations,
    unchecked,
    metrics,
    seconds,
    conventions: Object.keys(conventions).length > 0 ? conventions : undefined,
  };
  process.stdout.write(`${json ? JSON.stringify(summary) : asText(design, outcome)}\n`);
  process.exitCode = legal ? EXIT.legal : EXIT.illegal;
}
