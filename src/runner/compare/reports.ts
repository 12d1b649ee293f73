import { groups } from 'd3-array';
import { csvFormatRows } from 'd3-dsv';
import type { Goal } from '../../core/contracts/engine.ts';
import { InputError } from '../../core/errors.ts';
import { DEFAULT_VIEW } from '../../core/picture/builder.ts';
import { tonesOf } from '../../core/picture/layers.ts';
import { escapeFormula, escapeMarkup } from '../../core/picture/markup.ts';
import { onScales, sharedScales } from '../../core/picture/shared-scales.ts';
import { sceneToSvg } from '../../core/picture/svg.ts';
import { rank } from '../../core/rank.ts';
import { countOf, factsOf } from '../../core/text.ts';
import { hasExtension } from '../../formats/text/paths.ts';
import { isWeights } from '../../formats/weights-head.ts';
import { describeDomain } from '../catalog.ts';
import type { Design } from '../design.ts';
import { readSolution } from '../open/read.ts';
import { PROJECT_EXTENSION } from '../project/project.ts';
import { settingWords } from '../recipe.ts';
import { type Conditions, isLegalResult } from '../results.ts';
import { contenderColor } from './charts.ts';
import { type Comparison, type Contender, labelsOf, letterOf } from './comparison.ts';
import { constraintSummary } from './conditions.ts';
import { figuresOf } from './figures.ts';
import { rankingOf, standingsOf, standingsTable, verdictsOf } from './standings.ts';

/** Results may be older than the design's present settings and files. */
export interface Provenances {
  readonly present: Conditions;
  /** For each contender, the revision of the design that its results are of. */
  readonly designs: readonly Design[];
}

export type Report = (design: Design, comparison: Comparison, provenances?: Provenances) => string;

const FIGURE_SIZE = { width: 360, height: 230 };
/** A picture of more blocks would make the report too large to mail. */
const MAX_BLOCKS_PICTURED = 60_000;

const STYLE = `body{max-width:1140px;margin:32px auto;padding:0 20px;color:#101828;font:14px/1.5 system-ui,sans-serif}
h1{margin:0}h2{margin:32px 0 8px;font-size:17px}p,figcaption,thead{color:#566175}
table{width:100%;border-collapse:collapse;font-variant-numeric:tabular-nums}
th,td{padding:6px 12px 6px 0;border-bottom:1px solid #e1e4ea;font-weight:400;text-align:right}
th:first-child{text-align:left;overflow-wrap:anywhere}tbody th{font-weight:600}
i{display:inline-block;width:10px;height:10px;margin-right:8px;border-radius:2px}
.figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(340px,1fr));gap:20px}
figure{margin:0;overflow-wrap:anywhere}figure>svg{width:100%;height:auto}`;

/** One row for each result. Every metric of the domain has its column, filled or not, so that all tables of a domain are alike. */
function csvReport({ domain, name }: Design, comparison: Comparison, provenances?: Provenances): string {
  const labels = labelsOf(comparison, provenances?.present);
  const metrics = domain.metrics.map(({ id }) => id);
  const rows = comparison.contenders.flatMap((contender, index) =>
    contender.results.map((result) => [
      escapeFormula(name),
      escapeFormula(labels[index]),
      ...[
        result.run?.seed,
        isLegalResult(result),
        result.run?.seconds.toFixed(3),
        result.run?.work,
        ...metrics.map((id) => result.metrics[id]),
      ].map((value) => String(value ?? '')),
    ]),
  );
  return `${csvFormatRows([['design', 'contender', 'seed', 'legal', 'seconds', 'work', ...metrics], ...rows])}\n`;
}

function chip(contender: number): string {
  return `<i style="background:${contenderColor(contender)}"></i>`;
}

function tableHtml([header, ...rows]: readonly string[][]): string {
  const body = rows.map(
    ([name, ...cells], index) =>
      `<tr><th>${chip(index)}${escapeMarkup(name)}</th>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`,
  );
  const head = header.map((title) => `<th>${escapeMarkup(title)}</th>`).join('');
  return `<table><thead><tr>${head}</tr></thead><tbody>${body.join('')}</tbody></table>`;
}

/** A picture of the best result of each contender. All are on the same scales. */
function picturesHtml(
  contenders: readonly Contender[],
  designs: readonly Design[],
  labels: string[],
  goal: Goal,
): string {
  const pictures = contenders.flatMap(({ results, recipe }, index) => {
    const design = designs[index];
    const [best] = results.toSorted((a, b) => rank(goal, a, b));
    if (!best || design.netlist.blockCount > MAX_BLOCKS_PICTURED) return [];
    const solution = readSolution(design, best.file, () => {});
    const caption = `${letterOf(index)} ${labels[index]}${recipe ? `, seed ${best.run?.seed}` : ''}`;
    return { index, caption, scene: design.domain.scene(design.problem, solution, DEFAULT_VIEW) };
  });
  const layers = pictures.flatMap(({ scene }) => scene.pages.flatMap((page) => page.layers));
  const scales = sharedScales(layers.flatMap((layer) => tonesOf(layer)?.legend ?? []));
  const figures = pictures.map(({ index, caption, scene }) => {
    const { name, netlist } = designs[index];
    const pages = scene.pages.map((page) => onScales(page, scales));
    const svg = sceneToSvg({ ...scene, pages }, { title: name, blockNames: netlist.blockNames, theme: 'light' });
    return `<figure><figcaption>${chip(index)}${escapeMarkup(caption)}</figcaption>${svg}</figure>`;
  });
  return figures.join('');
}

/** A paragraph for each set of conditions that results were made under, with the letters of those if there are several. */
function conditionsHtml(contenders: readonly Contender[], designs: readonly Design[]): string {
  const textOf = (index: number): string => {
    const { domain, problem, settings } = designs[index];
    const { constraints, inputs = [] } = contenders[index].results[0];
    const stated = factsOf({
      Settings: settingWords(settings).join(', '),
      Constraints: constraints && constraintSummary(constraints),
      Weights: inputs
        .filter(isWeights)
        .map(({ name }) => name)
        .join(', '),
    });
    return [...domain.outline(problem).facts, ...stated].map(({ label, value }) => `${label}: ${value}`).join(' · ');
  };
  const sets = groups(
    [...contenders.keys()].filter((index) => contenders[index].results.length > 0),
    textOf,
  );
  const lines = sets.map(([text, members]) =>
    sets.length > 1 ? `${members.map(letterOf).join(', ')}. ${text}` : text,
  );
  return lines.map((line) => `<p>${escapeMarkup(line)}</p>`).join('');
}

/** One page that loads nothing and runs no script. */
function htmlReport(design: Design, comparison: Comparison, provenances?: Provenances): string {
  const { contenders } = comparison;
  const designs = provenances?.designs ?? contenders.map(() => design);
  const title = escapeMarkup(`${design.name}: comparison`);
  const info = describeDomain(design);
  const ranking = rankingOf(comparison, info, design.goal);
  const { metrics } = ranking;
  const standings = standingsOf(comparison, metrics, provenances?.present);
  const seeds = Math.max(...comparison.contenders.map(({ results }) => results.length));
  const verdicts = verdictsOf(comparison, ranking).map(({ text }) => `<li>${escapeMarkup(text)}</li>`);
  const figures = figuresOf(comparison, info).map(
    ({ title: caption, draw }) =>
      `<figure><figcaption>${escapeMarkup(caption)}</figcaption>${draw(FIGURE_SIZE)}</figure>`,
  );
  const labels = standings.map(({ label }) => label);
  const pictures = picturesHtml(contenders, designs, labels, ranking.goal);
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head><body>
<h1>${title}</h1>
${conditionsHtml(contenders, designs)}
<h2>Medians over ${countOf(seeds, 'seed')}</h2>
${tableHtml(standingsTable(standings, metrics))}
<ul>${verdicts.join('')}</ul>
<p>Every run had one thread, and one evaluator scored every result. Engines are compared by Mann and Whitney's test, and an
engine and a given result by the sign test, with Holm's correction. The curves are the engines' own running costs.</p>
<div class="figures">${figures.join('')}</div>
${pictures && `<h2>The best result of each</h2><div class="figures">${pictures}</div>`}
</body></html>
`;
}

export function reportFor(fileName: string): Report {
  if (hasExtension(fileName, ['.csv'])) return csvReport;
  if (hasExtension(fileName, ['.html'])) return htmlReport;
  throw new InputError(
    `cannot write this kind of report; expected a name ending in .csv or .html, or in ${PROJECT_EXTENSION}`,
    { file: fileName },
  );
}
