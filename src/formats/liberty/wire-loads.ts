import { unlessFaulty } from '../../core/errors.ts';
import { type OperatingConditions, valueAt, type WireLoad } from '../../core/gates/library.ts';
import { clamp } from '../../core/geometry.ts';
import { type Group, groupsOf, keywordOf, numberOf, numbersIn, textOf } from './syntax.ts';
import type { Context } from './tables.ts';

/** Between the stated fanouts the length is interpolated, and beyond them it follows the slope. */
function wireLoadOf(model: Group, { units }: Context): WireLoad {
  const stated = model.attributes.filter(({ name }) => name === 'fanout_length').map(numbersIn);
  const points = [...new Map(stated.map(([fanout, length = 0]) => [fanout, length]))].sort(([a], [b]) => a - b);
  if (points.length === 0) return () => 0;
  const lengths = { rows: points.map(([fanout]) => fanout), columns: [0], values: points.map(([, length]) => length) };
  const figure = (name: string): number => numberOf(model, name) ?? 0;
  const [slope, capacitance, resistance] = ['slope', 'capacitance', 'resistance'].map(figure);
  const perLength = capacitance * units.capacitance;
  const load = (fanout: number): number => {
    const within = clamp(fanout, lengths.rows[0], lengths.rows[points.length - 1]);
    return Math.max(valueAt(lengths, within, 0) + slope * (fanout - within), 0) * perLength;
  };
  return Object.assign(load, { resistance: perLength > 0 ? (resistance * units.resistance) / perLength : 0 });
}

export function readWireLoads(context: Context): Map<string, WireLoad> {
  const usual = textOf(context.library, 'default_wire_load');
  const models = new Map<string, WireLoad>();
  for (const group of groupsOf(context.library, 'wire_load')) {
    const [name] = group.values;
    const model = name === usual ? wireLoadOf(group, context) : unlessFaulty(() => wireLoadOf(group, context));
    if (model) models.set(name, model);
  }
  return models;
}

const DELAY_FACTOR = /^k_.*_(cell_(rise|fall)|transition|setup_\w+|_cap)$/;
const SCALED = { process: 'process', temp: 'temperature', volt: 'voltage' };

export function readConditions(library: Group): Map<string, OperatingConditions> {
  const factors = [library, ...groupsOf(library, 'scaling_factors')]
    .flatMap(({ attributes }) => attributes)
    .filter(({ name, values }) => DELAY_FACTOR.test(name) && Number(values[0]) !== 0);
  const scales = (group: Group): boolean =>
    Object.entries(SCALED).some(([short, figure]) => {
      const nominal = numberOf(library, `nom_${figure}`);
      const differs = (numberOf(group, figure) ?? nominal) !== nominal;
      return differs && factors.some(({ name }) => name.startsWith(`k_${short}_`));
    });
  const conditionsOf = (group: Group): OperatingConditions => ({
    treeType: keywordOf(group, 'tree_type'),
    scalesDelays: factors.length > 0 && (unlessFaulty(() => scales(group)) ?? true),
  });
  return new Map(groupsOf(library, 'operating_conditions').map((group) => [group.values[0], conditionsOf(group)]));
}
