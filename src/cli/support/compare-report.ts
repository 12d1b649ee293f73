import { describeDomain } from '../../runner/catalog.ts';
import type { Comparison } from '../../runner/compare/comparison.ts';
import { rankingOf, standingsOf, standingsTable, verdictsOf } from '../../runner/compare/standings.ts';
import type { Design } from '../../runner/design.ts';
import { isLegalResult } from '../../runner/results.ts';
import { EXIT } from './report.ts';

function asColumns(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join('   '),
  );
}

/** Prints the standings and sets the exit code. */
export function reportComparison(
  design: Design,
  comparison: Comparison,
  unchecked: readonly string[],
  json = false,
): void {
  const ranking = rankingOf(comparison, describeDomain(design), design.goal);
  const rankedBy = ranking.metrics[0].id;
  const standings = standingsOf(comparison, design.domain.metrics);
  const tests = verdictsOf(comparison, ranking);
  const contenders = standings.map(({ letter, label, metrics, seconds = null }, index) => ({
    letter,
    label,
    metrics,
    seconds,
    runs: comparison.contenders[index].results.map((result) => ({
      seed: result.run?.seed ?? null,
      legal: isLegalResult(result),
      metrics: result.metrics,
      seconds: result.run?.seconds ?? null,
    })),
  }));
  const lines = json
    ? [JSON.stringify({ domain: design.manifest.id, seeds: comparison.seeds, rankedBy, contenders, tests, unchecked })]
    : [
        ...asColumns(standingsTable(standings, ranking.metrics)),
        '',
        ...tests.map(({ text }) => text),
        ...unchecked.map((text) => `unchecked: ${text}`),
      ];
  process.stdout.write(`${lines.join('\n').trimEnd()}\n`);
  process.exitCode = standings.every(({ legal, runs }) => runs > 0 && legal === runs) ? EXIT.legal : EXIT.illegal;
}
