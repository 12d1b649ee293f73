import { file, open } from '../../support.ts';

/** Two hard squares and a soft block, with round figures. */
export const TRIO = {
  name: 'trio',
  technologies: [
    { name: 'fab', defects: 0.5, clustering: 2, waferCost: 7068.583, logicArea: 1, memoryArea: 1, power: 1 },
  ],
  dies: [
    { name: 'top', technology: '7nm' },
    { name: 'base', technology: 'fab' },
  ],
  settings: { minArea: 0, maxArea: 200, spacing: 1 },
  blocks: [
    { name: 'cpu', hard: true, technology: '7nm', area: 100, power: 10, tns: -2 },
    { name: 'phy', hard: true, technology: 'fab', area: 64, aspect: 4, power: 3, tns: 0 },
    {
      name: 'dsp',
      options: [
        { technology: 'fab', area: 16, aspect: 1, power: 4, tns: 5 },
        { technology: '7nm', area: 4, aspect: [1, 4], power: 1, tns: 1 },
      ],
    },
  ],
  nets: [{ blocks: ['cpu', 'dsp'], weight: 2 }, { blocks: ['phy', 'dsp'] }],
};

export const TRIO_PLACED = `block,die,x,y,width,height,die_x,die_y
cpu,top,0,0,10,10,0,0
phy,base,0,0,16,4,11,0
dsp,base,16,0,4,4,11,0
`;

export function openJson(design, settings = {}) {
  return open(file('design.json', JSON.stringify(design, undefined, 1)), settings);
}

export const faultsOf = (design, plan) => design.evaluate(plan).violations.map(({ message }) => message);
