import { sum } from 'd3-array';
import { InputError, quote } from '../../../../core/errors.ts';
import type { Findings } from '../../../../core/findings.ts';
import { MIRRORED_Y, TURNED } from '../../../../core/orientation.ts';
import { countOf } from '../../../../core/text.ts';
import type { Def } from '../../../../formats/lefdef/def.ts';
import type { Library, Master, Site } from '../../../../formats/lefdef/lef.ts';
import { overLimit } from '../../../../formats/limits.ts';
import { type Row, tidy } from '../../model.ts';

const MAX_ROWS = 1_000_000;

/**
 * If no LEF defines a row's site, its height is taken to be the smallest distance between rows. That is safe if some
 * cell has this height, or if there are no cells. Otherwise it is listed as unchecked.
 */
function sitesOf(def: Def, libraries: readonly Library[], cells: Master[], findings: Findings): Map<string, Site> {
  const { rows, unitsPerMicron } = def;
  const sites = new Map(libraries.toReversed().flatMap((library) => [...library.sites]));
  for (const row of rows) {
    if (sites.has(row.site)) continue;
    const levels = [...new Set(rows.map(({ origin }) => origin[1]))].sort((a, b) => a - b);
    const pitch = levels.slice(1).reduce((least, y, index) => Math.min(least, y - levels[index]), Infinity);
    const message = `no LEF defines the site ${quote(row.site)}`;
    if (!(row.steps[0] > 0 && Number.isFinite(pitch))) throw new InputError(message, row);
    const height = pitch / unitsPerMicron;
    if (cells.length === 0 || cells.some((cell) => tidy(cell.height) === tidy(height)))
      findings.warn(`${message}, so its size is taken from the rows`, row);
    else
      findings.leaveUnchecked(`${message}, so the height of its rows is a guess; open the technology's LEF too`, row);
    sites.set(row.site, { width: row.steps[0] / unitsPerMicron, height, isForPads: false });
  }
  return sites;
}

/** The rows for standard cells, of which `cells` are the masters. */
export function rowsOf(def: Def, libraries: readonly Library[], cells: Master[], findings: Findings): Row[] {
  const sites = sitesOf(def, libraries, cells, findings);
  const microns = (length: number): number => tidy(length / def.unitsPerMicron);
  if (sum(def.rows, ({ counts }) => Math.max(counts[1], 0)) > MAX_ROWS)
    throw overLimit('the design', MAX_ROWS, 'rows', def.rows[0]);
  const forCells = def.rows.filter(({ site }) => !sites.get(site)?.isForPads);
  const turned = forCells.filter(({ orientation }) => orientation & TURNED);
  const message = `left out ${countOf(turned.length, 'turned row')}: cells stand on level rows only`;
  if (turned.length > 0 && cells.length > 0) findings.leaveUnchecked(message, turned[0]);
  return forCells.flatMap(({ site, origin, orientation, counts, steps }) => {
    if (orientation & TURNED) return [];
    const { width, height } = sites.get(site) as Site;
    const pitch = steps[0] > 0 ? microns(steps[0]) : width;
    const flipped = (orientation & MIRRORED_Y) !== 0;
    return Array.from({ length: counts[0] >= 1 ? counts[1] : 0 }, (_, index) => {
      const y = tidy(microns(origin[1]) + index * (microns(steps[1]) || height));
      return { x: microns(origin[0]), y, width: tidy(pitch * Math.floor(counts[0])), height, pitch, flipped };
    });
  });
}
