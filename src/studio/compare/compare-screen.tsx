import { Plus } from 'lucide-react';
import { type ReactElement, useCallback, useEffect, useLayoutEffect, useMemo, useState } from 'react';
import type { Legend } from '../../core/contracts/scene.ts';
import { clamp } from '../../core/geometry.ts';
import { sharedScales } from '../../core/picture/shared-scales.ts';
import { countOf } from '../../core/text.ts';
import { type Comparison, letterOf } from '../../runner/compare/comparison.ts';
import { rankingOf } from '../../runner/compare/standings.ts';
import { MAX_SEEDS } from '../../runner/limits.ts';
import { CANVASES } from '../canvas/active-canvas.ts';
import { ActionButton } from '../controls/action-button.tsx';
import { Button, DeleteButton } from '../controls/buttons.tsx';
import { numbered, SelectField } from '../controls/inputs.tsx';
import { NumberField } from '../controls/typed-field.tsx';
import { LegendKey } from '../panels/legend.tsx';
import { addContender, deleteSpareRuns, MAX_PANES, refreshConditions, setSeeds } from '../state/comparing.ts';
import { type DesignProps, setState, useFields, useStudio } from '../state/store.ts';
import { Findings } from './findings.tsx';
import { Pane } from './pane.tsx';

function RaceStatus(): ReactElement {
  const text = useStudio(({ race, comparison }) => {
    if (race) return `${race.done} of ${countOf(race.total, 'run')}, on ${countOf(race.workers, 'core')}`;
    const runs = comparison?.contenders.reduce((sum, { recipe, results }) => sum + (recipe ? results.length : 0), 0);
    return runs ? `${countOf(runs, 'run')} done` : 'Ready';
  });
  return <small role="status">{text}</small>;
}

function Controls({ comparison }: { readonly comparison: Comparison }): ReactElement {
  const { seeds, contenders, spare } = comparison;
  const racing = useStudio(({ race }) => race !== undefined);
  const { shownSeed, baseline } = useFields('shownSeed', 'baseline');
  const lastSeed = Math.max(seeds, shownSeed, ...contenders.map(({ results }) => results.length));
  const seedOptions = Array.from({ length: lastSeed }, (_, index) => [index + 1, String(index + 1)] as const);
  const baselines = [[undefined, 'None'] as const, ...numbered(contenders.map((_, index) => letterOf(index)))];
  return (
    <section className="row toolbar" aria-label="Comparison">
      <ActionButton id="race" labelled className="primary" />
      <NumberField
        label="Seeds"
        value={seeds}
        disabled={racing}
        onCommit={(value) => setSeeds(clamp(Math.round(value), 1, MAX_SEEDS))}
      />
      <Button look="plain" disabled={racing || contenders.length >= MAX_PANES} onClick={() => addContender()}>
        <Plus size={16} aria-hidden />
        Add a pane
      </Button>
      <RaceStatus />
      {spare.length > 0 && !racing && (
        <>
          <small title="They are used again when a pane asks for them.">
            and {countOf(spare.length, 'earlier run')}
          </small>
          <DeleteButton label="Delete the earlier runs" onDelete={deleteSpareRuns} />
        </>
      )}
      <div className="spacer" />
      <SelectField
        label="Show seed"
        value={shownSeed}
        options={seedOptions}
        onChange={(seed) => setState({ shownSeed: seed })}
      />
      <SelectField
        label="Displacement from"
        value={baseline}
        options={baselines}
        onChange={(pane) => setState({ baseline: pane })}
      />
      <hr />
      <ActionButton id="zoom-in" />
      <ActionButton id="zoom-out" />
      <ActionButton id="fit" />
    </section>
  );
}

export function CompareScreen({ design }: DesignProps): ReactElement | null {
  const comparison = useStudio((state) => state.comparison);
  const working = useStudio((state) => state.working);
  useEffect(() => {
    void refreshConditions();
    return () => setState({ conditions: undefined });
  }, [design, working]);
  const [legends, setLegends] = useState<Readonly<Record<number, readonly Legend[]>>>({});
  const onLegends = useCallback(
    (pane: number, own: readonly Legend[]) => setLegends((all) => ({ ...all, [pane]: own })),
    [],
  );
  const scales = useMemo(() => sharedScales(Object.values(legends).flat()), [legends]);
  useLayoutEffect(() => {
    for (const canvas of CANVASES.compare) canvas.setScales(scales);
  }, [scales]);
  if (!comparison) return null;
  // The command line can compare more contenders than there are panes. The table and the charts have them all.
  const panes = comparison.contenders.slice(0, MAX_PANES).map((contender, pane) => ({ contender, pane }));
  const [objective] = rankingOf(comparison, design.info.domain, design.info.goal).metrics;
  return (
    <main className="compare">
      <Controls comparison={comparison} />
      <div className="panes">
        {panes.map(({ contender, pane }) => (
          <Pane
            key={pane}
            design={design}
            pane={pane}
            contender={contender}
            objective={objective}
            onLegends={onLegends}
          />
        ))}
      </div>
      {scales.length > 0 && (
        <section className="row shared-scales" aria-label="Scales of all panes">
          {scales.map((scale) => (
            <LegendKey key={`${scale.title} ${scale.unit}`} legend={scale} />
          ))}
        </section>
      )}
      <Findings domain={design.info.domain} goal={design.info.goal} comparison={comparison} />
    </main>
  );
}
