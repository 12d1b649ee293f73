import type { TextFile } from '../../core/contracts/format.ts';
import { attempt, InputError, quote, quoteSome, type Warn } from '../../core/errors.ts';
import type { Finding } from '../../core/findings.ts';
import type { Cell, Library, SlewThresholds } from '../../core/gates/library.ts';
import { countOf } from '../../core/text.ts';
import { type Quantity, unitSize } from '../units.ts';
import { readCell } from './cell.ts';
import { attributeOf, findingAt, type Group, groupsOf, keywordOf, numberOf, parseLiberty, textOf } from './syntax.ts';
import { readConditions, readWireLoads } from './wire-loads.ts';

function unitOf(library: Group, name: string, quantity: Quantity, usual: string): number {
  const attribute = attributeOf(library, name);
  const text = attribute?.values.join('') ?? usual;
  const size = unitSize(text, quantity);
  if (size !== undefined) return size;
  throw new InputError(`expected a unit such as ${usual} in ${quote(name)}, found ${quote(text)}`, attribute);
}

function slewThresholdsOf(library: Group): SlewThresholds {
  const low = (numberOf(library, 'slew_lower_threshold_pct_rise') ?? 20) / 100;
  const high = (numberOf(library, 'slew_upper_threshold_pct_rise') ?? 80) / 100;
  const derating = numberOf(library, 'slew_derate_from_library') ?? 1;
  if (!(low >= 0 && low < 0.5 && high > 0.5 && high <= 1 && derating > 0))
    throw new InputError('expected a slew threshold on either side of 50%, and a derating above 0', library);
  // An exponential never reaches 0% or 100%, so the thresholds are kept away from both.
  return { low: Math.max(low, 0.01), high: Math.min(high, 0.99), derating };
}

function caveatsOf(library: Group, { cells, wireLoad }: Pick<Library, 'cells' | 'wireLoad'>): Finding[] {
  const included = library.attributes.filter(({ name }) => name === 'include_file');
  const caveats = included.map((at) => findingAt(at, `${quote(at.values[0] ?? '')} is not among the design's files`));
  if (!attributeOf(library, 'leakage_power_unit') && cells.some(({ leakage }) => leakage > 0))
    caveats.push(findingAt(library, 'the library has no leakage_power_unit, so its leakage is taken to be in nW'));
  const model = textOf(library, 'default_wire_load');
  if (!wireLoad && groupsOf(library, 'wire_load_table').some(({ values }) => values[0] === model))
    caveats.push(findingAt(library, 'a wire_load_table is not supported'));
  return caveats;
}

function readLibrary(library: Group, warn: Warn): Library {
  const model = keywordOf(library, 'delay_model') ?? 'table_lookup';
  const at = attributeOf(library, 'delay_model');
  if (model !== 'table_lookup')
    throw new InputError(`expected the delay model "table_lookup", found ${quote(model)}`, at);
  const units = {
    time: unitOf(library, 'time_unit', 'time', '1ns'),
    capacitance: unitOf(library, 'capacitive_load_unit', 'capacitance', '1pf'),
    resistance: unitOf(library, 'pulling_resistance_unit', 'resistance', '1kohm'),
  };
  const context = {
    library,
    units,
    leakageUnit: unitOf(library, 'leakage_power_unit', 'power', '1nW'),
    templates: new Map(groupsOf(library, 'lu_table_template').map((group) => [group.values[0], group])),
  };
  const cells: Cell[] = [];
  const unreadableCells = new Map<string, InputError>();
  for (const cell of groupsOf(library, 'cell')) {
    const read = attempt(() => readCell(cell, context));
    if (read instanceof InputError) unreadableCells.set(cell.values[0] ?? '', read);
    else cells.push(read);
  }
  const [error] = unreadableCells.values();
  if (error && cells.length === 0) throw error;
  if (error)
    warn(
      `left out ${countOf(unreadableCells.size, 'cell')} (${quoteSome([...unreadableCells.keys()])}): ${error.message}`,
    );
  const [wireLoads, namedConditions] = [readWireLoads(context), readConditions(library)];
  const wireLoad = wireLoads.get(textOf(library, 'default_wire_load') ?? '');
  return {
    name: library.values[0] ?? '',
    file: library.file,
    cells,
    units,
    slewThresholds: slewThresholdsOf(library),
    wireLoad,
    wireLoads,
    conditions: namedConditions.get(textOf(library, 'default_operating_conditions') ?? ''),
    namedConditions,
    unreadableCells,
    caveats: caveatsOf(library, { cells, wireLoad }),
    unitCaveat: attributeOf(library, 'capacitive_load_unit')
      ? undefined
      : findingAt(library, 'the library has no capacitive_load_unit, so its loads are taken to be in pF'),
  };
}

/** `files` are those that `include_file` may name. */
export function readLiberty(file: TextFile, warn: Warn, files: readonly TextFile[] = []): Library[] {
  return parseLiberty(file, files).map((library) => readLibrary(library, warn));
}
