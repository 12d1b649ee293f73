import { type ReactElement, useMemo } from 'react';
import type { DomainInfo } from '../../runner/catalog.ts';
import type { Comparison } from '../../runner/compare/comparison.ts';
import { type Figure, figuresOf } from '../../runner/compare/figures.ts';
import { rankingOf, standingsOf, standingsTable, verdictsOf } from '../../runner/compare/standings.ts';
import { useSize } from '../charts/use-size.ts';
import { useStudio } from '../state/store.ts';
import { Chip } from './pane.tsx';

interface Props {
  readonly domain: DomainInfo;
  readonly goal: readonly string[];
  readonly comparison: Comparison;
}

function Standings({ domain, goal, comparison }: Props): ReactElement {
  const ranking = useMemo(() => rankingOf(comparison, domain, goal), [comparison, domain, goal]);
  const { metrics } = ranking;
  const standings = standingsOf(
    comparison,
    metrics,
    useStudio((state) => state.conditions),
  );
  const [[first, ...titles], ...rows] = standingsTable(standings, metrics);
  const verdicts = useMemo(() => verdictsOf(comparison, ranking), [comparison, ranking]);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, also by keyboard
    <section className="standings" aria-label="Standings" tabIndex={0}>
      <table>
        <thead>
          <tr>
            <th>{first}, medians</th>
            {titles.map((title) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {standings.map(({ letter, label }, index) => (
            <tr key={letter}>
              <th scope="row" title={label}>
                <Chip contender={index} /> {label}
              </th>
              {titles.map((title, column) => (
                <td key={title}>{rows[index][column + 1]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <ul aria-label="Rank tests">
        {verdicts.map(({ text, better }) => (
          <li key={text} className={better ? undefined : 'help'}>
            {text}
          </li>
        ))}
        {verdicts.length === 0 && (
          <li className="help">
            Once an engine and one more pane have results, a rank test says here whether their difference is real.
          </li>
        )}
      </ul>
    </section>
  );
}

function Chart({ figure }: { readonly figure: Figure }): ReactElement {
  const [ref, size] = useSize();
  return (
    <figure>
      <figcaption>{figure.title}</figcaption>
      {/* This is the SVG of the exported report, which escapes all its text. */}
      <div ref={ref} dangerouslySetInnerHTML={{ __html: size.width > 0 ? figure.draw(size) : '' }} />
    </figure>
  );
}

function Charts({ domain, comparison }: Props): ReactElement {
  const live = useStudio(({ race }) => race?.live);
  const seed = useStudio((state) => state.shownSeed);
  const traces = live?.map((trial) => ({ ...trial, chosen: trial.seed === seed }));
  return (
    <div className="compare-charts">
      {figuresOf(comparison, domain, seed, traces).map((figure) => (
        <Chart key={figure.title} figure={figure} />
      ))}
    </div>
  );
}

export function Findings(props: Props): ReactElement {
  return (
    <div className="findings">
      <Standings {...props} />
      <Charts {...props} />
    </div>
  );
}
