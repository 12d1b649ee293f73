import { InputError, quote } from '../../core/errors.ts';
import type { Table, Units } from '../../core/gates/library.ts';
import { attributeOf, type Group, keywordOf, numbersIn } from './syntax.ts';

/** The parts of a library that are needed to read its cells. */
export interface Context {
  readonly library: Group;
  readonly units: Units;
  readonly leakageUnit: number;
  readonly templates: ReadonlyMap<string, Group>;
}

interface Axis {
  readonly role: 'row' | 'column' | 'other';
  readonly points: readonly number[];
}

const VARIABLES = new Map<string, readonly [Axis['role'], keyof Units]>([
  ['input_net_transition', ['row', 'time']],
  ['input_transition_time', ['row', 'time']],
  ['constrained_pin_transition', ['row', 'time']],
  ['total_output_net_capacitance', ['column', 'capacitance']],
  ['related_pin_transition', ['column', 'time']],
  ['related_out_total_output_net_capacitance', ['other', 'capacitance']],
]);

function axesOf(group: Group, { templates, units }: Context): Axis[] {
  const [name = 'scalar'] = group.values;
  const template = templates.get(name);
  if (name.toLowerCase() === 'scalar' && !template) return [];
  if (!template) throw new InputError(`the table template ${quote(name)} is not defined`, group);
  return [1, 2, 3].flatMap((number) => {
    const variable = keywordOf(template, `variable_${number}`);
    if (variable === undefined) return [];
    const [role, unit] = VARIABLES.get(variable) ?? [];
    if (!role || !unit) throw new InputError(`expected a table over slew and load, found ${quote(variable)}`, group);
    const index = attributeOf(group, `index_${number}`) ?? attributeOf(template, `index_${number}`);
    if (!index) throw new InputError(`expected "index_${number}" in ${quote(group.name)}`, group);
    const points = numbersIn(index).map((point) => point * units[unit]);
    if (points.some((point, at) => at > 0 && point <= points[at - 1]))
      throw new InputError(`expected rising values in "index_${number}"`, index);
    return [{ role, points }];
  });
}

/** Whether the table also depends on the load of another output. */
export function hasThirdAxis(group: Group, context: Context): boolean {
  const axes = axesOf(group, context);
  const axis = axes.findIndex(({ role }) => role === 'other');
  const attribute = attributeOf(group, 'values');
  if (axis < 0 || !attribute) return false;
  const step = axes.slice(axis + 1).reduce((size, { points }) => size * points.length, 1);
  const first = (at: number): number => at - (Math.floor(at / step) % axes[axis].points.length) * step;
  return numbersIn(attribute).some((value, at, values) => value !== values[first(at)]);
}

/** Reads a table with the slews as rows, whichever order its template has. A third axis is taken at its first point. */
export function readTable(group: Group, context: Context): Table {
  const axes = axesOf(group, context);
  const attribute = attributeOf(group, 'values');
  if (!attribute) throw new InputError(`expected "values" in ${quote(group.name)}`, group);
  const stated = numbersIn(attribute);
  const sizeFrom = (axis: number): number => axes.slice(axis).reduce((size, { points }) => size * points.length, 1);
  if (stated.length !== sizeFrom(0))
    throw new InputError(`expected ${sizeFrom(0)} values in ${quote(group.name)}, found ${stated.length}`, attribute);
  const [[rows, rowStep], [columns, columnStep]] = ['row', 'column'].map((wanted): [readonly number[], number] => {
    const axis = axes.findIndex(({ role }) => role === wanted);
    return axis < 0 ? [[0], 0] : [axes[axis].points, sizeFrom(axis + 1)];
  });
  const values = rows.flatMap((_, row) =>
    columns.map((__, column) => stated[row * rowStep + column * columnStep] * context.units.time),
  );
  return { rows, columns, values };
}
