import { csvFormat, format } from 'd3';
import { type ReactElement, useEffect, useState } from 'react';
import { escapeFormula } from '../../core/picture/markup.ts';
import { countOf } from '../../core/text.ts';
import type { DesignInfo } from '../../runner/session/design-info.ts';
import type { Measurement } from '../../runner/session/measure.ts';
import { Button } from '../controls/buttons.tsx';
import { CloseButton, Modal } from '../controls/modal.tsx';
import { ask } from '../state/calls.ts';
import { download } from '../state/exporting.ts';
import { runOptions } from '../state/running.ts';
import { type DesignProps, engineOf, getState } from '../state/store.ts';

function exportTable(
  info: DesignInfo,
  backends: readonly string[],
  results: readonly Measurement[],
  unit: string,
): void {
  const rows = results.map((result, index) => ({
    design: escapeFormula(info.name),
    blocks: info.netlist.blockCount,
    backend: backends[index],
    ...('failure' in result
      ? { failure: escapeFormula(result.failure) }
      : {
          [`${unit} a second`]: Math.round(result.workPerSecond),
          'set-up seconds': result.setUpSeconds.toFixed(2),
          ...Object.fromEntries(
            result.facts.slice(1).map(({ label, value }) => [label.toLowerCase(), escapeFormula(value)]),
          ),
        }),
  }));
  download(new Blob([`${csvFormat(rows)}\n`], { type: 'text/csv' }), `${info.name}-back-ends.csv`);
}

function MessageCell({ text }: { readonly text: string }): ReactElement {
  return (
    <td colSpan={3}>
      <small>{text}</small>
    </td>
  );
}

function ResultCells({ result, fastest }: { readonly result: Measurement; readonly fastest: number }): ReactElement {
  if ('failure' in result) return <MessageCell text={result.failure} />;
  return (
    <>
      <td className="figure">
        {format('.3s')(result.workPerSecond)}
        <div className="rate-bar" style={{ width: `${(100 * result.workPerSecond) / fastest}%` }} />
      </td>
      <td>{result.setUpSeconds.toFixed(2)} s</td>
      <td>
        {result.facts.slice(1).map(({ label, value }) => (
          <small key={label}>
            {label}: {value}
          </small>
        ))}
      </td>
    </>
  );
}

function Table({ design }: DesignProps): ReactElement {
  const [{ config }] = useState(getState);
  const { backends, workUnit } = engineOf(design, config.engine);
  const [results, setResults] = useState<readonly Measurement[]>([]);
  useEffect(() => {
    let open = true;
    const options = runOptions(design, config);
    void (async () => {
      for (const backend of backends ?? []) {
        const result = await ask<Measurement>('Could not measure', (session) =>
          session.measure({ ...options, settings: { ...options.settings, backend } }),
        );
        if (!open || !result) return;
        setResults((earlier) => [...earlier, result]);
      }
    })();
    return () => {
      open = false;
    };
  }, [design, config, backends]);
  const save = (): void => exportTable(design.info, backends ?? [], results, workUnit);
  const fastest = Math.max(...results.map((result) => ('failure' in result ? 0 : result.workPerSecond)));
  return (
    <>
      <p className="help">
        Each runs the first seconds of {design.info.name} ({countOf(design.info.netlist.blockCount, 'block')}) on this
        machine. A GPU needs a large design to show its speed.
      </p>
      <table>
        <thead>
          <tr>
            <th style={{ width: 90 }}>Back end</th>
            <th className="figure">Rate, {workUnit}/s</th>
            <th style={{ width: 80 }}>Set-up</th>
            <th>Details</th>
          </tr>
        </thead>
        <tbody aria-live="polite">
          {backends?.map((backend, index) => (
            <tr key={backend}>
              <th scope="row">{backend}</th>
              {index < results.length ? (
                <ResultCells result={results[index]} fastest={fastest} />
              ) : (
                <MessageCell text={index === results.length ? 'Measuring…' : 'Waiting'} />
              )}
            </tr>
          ))}
        </tbody>
      </table>
      <footer>
        <CloseButton />
        <Button look="primary" disabled={results.length !== backends?.length} onClick={save}>
          Export CSV
        </Button>
      </footer>
    </>
  );
}

export function BenchmarkPanel({ design }: DesignProps): ReactElement {
  return (
    <Modal name="benchmark" title="Back ends on this machine">
      <Table key={design.serial} design={design} />
    </Modal>
  );
}
