import { freeRooms } from '../../../../algorithms/packing/free-rooms.ts';
import { InputError } from '../../../../core/errors.ts';
import { type Findings, type Named, reportNames } from '../../../../core/findings.ts';
import { type Box, union } from '../../../../core/geometry.ts';
import { entryOf } from '../../../../core/lists.ts';
import { oncePer } from '../../../../core/memo.ts';
import type { Def } from '../../../../formats/lefdef/def.ts';
import type { Component, DefBlockage } from '../../../../formats/lefdef/def-items.ts';
import type { Library, Master } from '../../../../formats/lefdef/lef.ts';
import { boxesIn } from '../../../../formats/lefdef/polygon.ts';
import { type Blockage, type DefSource, type MacroProblem, tidy } from '../../model.ts';
import { hardBlockage, inMicrons, NetlistBuilder, relativeTo, type StatedBlock, type StatedDesign } from '../stated.ts';
import { mastersOf, shapeOf } from './masters.ts';
import { DefNets } from './nets.ts';
import { regionsOf } from './regions.ts';
import { rowsOf } from './rows.ts';

export interface LefDefParts {
  readonly libraries: readonly Library[];
  readonly def: Def;
}

function isPad(master: Master): boolean {
  return master.class.startsWith('PAD') && master.class !== 'PAD AREAIO';
}

function roleOf(master: Master, component: Component): StatedBlock['role'] {
  const [main, sub] = master.class.split(' ');
  if (main === 'COVER' || main === 'RING' || isPad(master)) return 'port';
  if (main === 'CORE' && sub === 'SPACER' && !component.fixed) return 'filler';
  return main === 'BLOCK' ? 'block' : main === 'CORE' || main === 'ENDCAP' ? 'cell' : 'unknown';
}

/** Returns the block of each I/O pin, by the pin's name. */
function addBlocks(circuit: NetlistBuilder, def: Def, masters: readonly Master[]): Map<string, number> {
  const microns = (length: number): number => tidy(length / def.unitsPerMicron);
  def.components.forEach((component, index) => {
    const { name, orientation, fixed, isCover, halo } = component;
    const master = masters[index];
    const { width, height, symmetry } = master;
    const place = { x: microns(component.x), y: microns(component.y), orientation, fixed, isImmovable: isCover };
    const [left, bottom, right, top] = halo?.sides.map(microns) ?? [];
    const scaled = halo && { soft: halo.soft, sides: [left, bottom, right, top] as const };
    const body = { width, height, symmetry, halo: scaled, isSolid: isPad(master) };
    circuit.addBlock({ name, master, role: roleOf(master, component), ...place, ...body }, component);
  });
  const point = { role: 'port', width: 0, height: 0, fixed: true, orientation: 0, symmetry: 0 } as const;
  return new Map(
    def.pins.map((pin) => {
      // Pins and components have names of their own, which may be the same.
      const name = circuit.blockByName.has(pin.name) ? `PIN/${pin.name}` : pin.name;
      const port = { name: pin.name, direction: pin.direction ?? 'inout' };
      return [pin.name, circuit.addBlock({ ...point, name, port, x: microns(pin.x), y: microns(pin.y) }, pin)];
    }),
  );
}

function blockagesIn(blockage: DefBlockage, unitsPerMicron: number): Blockage[] {
  const { barsPlacement, shapes, share } = blockage;
  return (barsPlacement ? shapes : [])
    .flatMap(({ points }) => boxesIn(points, 'this blockage', blockage))
    .map((box) => inMicrons(box, unitsPerMicron))
    .map((box) => (share === undefined ? hardBlockage(box) : { ...box, barsMacros: false, barsCells: false, share }));
}

type Blockages = Pick<MacroProblem, 'blockages' | 'ownBlockages'> & Pick<DefSource, 'movingShapes'>;

/** The blockages of a movable component move with it. Those of a fixed one do once it is released. */
function blockagesOf(def: Def, { blocks, blockByName }: NetlistBuilder, findings: Findings): Blockages {
  const blockages: Blockage[] = [];
  const ownBlockages = new Map<number, Blockage[]>();
  const movingShapes: DefSource['movingShapes'][number][] = [];
  const orphans: Named[] = [];
  for (const blockage of def.blockages) {
    const boxes = blockagesIn(blockage, def.unitsPerMicron);
    const block = blockByName.get(blockage.component ?? '') ?? def.components.length;
    const owner = block < def.components.length && !Number.isNaN(blocks[block].x) ? blocks[block] : undefined;
    if (blockage.component !== undefined && !owner && blockage.barsPlacement)
      orphans.push({ ...blockage, name: blockage.component });
    if (owner && owner.role !== 'port') for (const shape of blockage.shapes) movingShapes.push({ ...shape, block });
    for (const box of boxes) {
      if (!owner || owner.role === 'port') blockages.push(box);
      else if (owner.fixed) blockages.push({ ...box, owner: block });
      else entryOf(ownBlockages, block, () => []).push(relativeTo(owner, box));
    }
  }
  const message = (names: string): string => `a blockage cannot move with ${names}, since no such component is placed`;
  reportNames(findings.leaveUnchecked, orphans, message);
  return { blockages, ownBlockages, movingShapes };
}

export function lefDefDesign({ def, libraries = [] }: Partial<LefDefParts>, findings: Findings): StatedDesign {
  if (!def) throw new InputError('a LEF is only a library; open it with the DEF of a design');
  const { file, unitsPerMicron } = def;
  if (def.die.length === 0)
    throw new InputError('expected a DIEAREA with an area; initialize the floorplan first', { file: file.name });
  for (const finding of def.unread) findings.leaveUnchecked(finding.message, finding);
  const masters = mastersOf(def, libraries, findings);
  const circuit = new NetlistBuilder();
  const nets = new DefNets(circuit, def, masters, addBlocks(circuit, def, masters));
  nets.addToCircuit();

  const roles = masters.map((_, block) => circuit.blocks[block].role);
  const isCell = Uint8Array.from(roles, (role) => Number(role === 'cell' || role === 'filler'));
  const cells = [...new Set(masters.filter((_, block) => isCell[block]))];
  const shapeOfMaster = oncePer((master: Master) => shapeOf(master, libraries, findings));
  const shapes = new Map<number, Box[]>();
  masters.forEach((master, block) => {
    const shape = (roles[block] === 'block' || roles[block] === 'unknown' || isPad(master)) && shapeOfMaster(master);
    if (shape) shapes.set(block, shape);
  });
  const { blockages, ownBlockages, movingShapes } = blockagesOf(def, circuit, findings);
  const die = def.die.reduce(union);
  const beyondDie = freeRooms(die, def.die).map((box) => hardBlockage(inMicrons(box, unitsPerMicron)));
  return {
    name: def.name,
    file: file.name,
    unit: 'µm',
    circuit,
    die: inMicrons(die, unitsPerMicron),
    rows: rowsOf(def, libraries, cells, findings),
    blockages: [...beyondDie, ...blockages],
    ownBlockages,
    shapes,
    ...regionsOf(def, circuit, findings),
    grid: Math.max(libraries.find(({ grid }) => grid)?.grid ?? 0, 1 / unitsPerMicron),
    def: {
      text: file.text,
      unitsPerMicron,
      spans: Int32Array.from(def.components.flatMap(({ from, to }) => [from, to])),
      haloSpans: new Map(def.components.flatMap(({ halo }, block) => (halo ? [[block, halo]] : []))),
      isCell,
      isBlock: Uint8Array.from(roles, (role) => Number(role === 'block')),
      routedNets: nets.routed(),
      hasPowerGrid: nets.hasPowerGrid(),
      movingShapes,
    },
  };
}
