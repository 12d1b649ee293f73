import fc from 'fast-check';
import { file, open } from '../../support.ts';

export const header = (change = {}) =>
  `(*\n${Object.entries({
    test: 'trio',
    width: 60,
    height: 60,
    wdeltat: 1,
    wlength: 2,
    wadapter: 10,
    memlimit: 400,
    ...change,
  })
    .map((pair) => pair.join('='))
    .join('\n')}\n*)\n`;

/** One kernel of each type in a line, with a link that skips the middle one. */
export const TRIO = `${header()}input[0] n=[ 8 8 4 ] name='in'
conv[ 1] W=8 H=6 R=3 S=1 C=4 K=8 T=1 U=1 name='first'
cblock[2] f=16 h=8 w=8 name='second'
dblock[3] f=16 h=4 w=4 name='third'
output[4] n=[4 4 16] name='out'
(* Connectivity *)
input[0]:_ -> conv[1]:x, shape:[8][8][4]
conv[ 1]:y\t->\tcblock[2]:x, shape:[8][8][8]
cblock[2]:y -> dblock[3]:x, shape:[4][4][16]
conv[1]:y -> dblock[3]:x, shape:[8][8][8]
dblock[3]:y -> output[4]:_, shape:[4][4][16]`;

export const TRIO_PLACED = `include "common.paint"
k01 = conv( 6 8 4 8 3 1 1 1 2 2 2 3 )
k01 : name('k01)
k01 : place(0 0 R0)
k2 = cblock( 8 8 16 2 2 2 4 4 3 1 1 2 2 )
k2 : place(9 0 R0)
k3 = dblock( 4 4 16 1 2 4 2 2 1 2 1 )
k3 : place(27 0 R90)
kmap = union( k01
  k2 k3 )
`;

export const openGraph = (text, settings = {}) => open(file('a.kgraph', text), settings);
export const openTrio = (settings = {}) => open([file('a.kgraph', TRIO), file('a.paint', TRIO_PLACED)], settings);

const upTo = (max) => fc.integer({ min: 1, max });

/** A node's line, with # for its number. Sizes are odd too, so that quarters and halves are not whole. */
export const arbitraryNode = fc.oneof(
  fc
    .tuple(upTo(12), upTo(12), upTo(3), upTo(3), upTo(20), upTo(20), upTo(3))
    .map(([H, W, R, S, C, K, T]) => `conv[#] H=${H} W=${W} R=${R} S=${S} C=${C} K=${K} T=${T} U=${T}`),
  fc
    .tuple(fc.constantFrom('dblock', 'cblock'), upTo(9), upTo(9), upTo(24))
    .map(([type, h, w, f]) => `${type}[#] h=${h} w=${w} f=${f}`),
);

/** Graphs with forks, repeated links and loose kernels, on oblong fabrics that have room for them. */
export const arbitraryGraph = fc
  .record({
    nodes: fc.array(fc.tuple(arbitraryNode, fc.array(fc.nat(2), { maxLength: 2 })), { minLength: 1, maxLength: 9 }),
    figures: fc.record({
      width: fc.integer({ min: 40, max: 90 }),
      height: fc.integer({ min: 40, max: 90 }),
      wdeltat: fc.constantFrom(1, 0.5, 0),
      wlength: fc.constantFrom(1, 20, 0),
      wadapter: fc.constantFrom(0, 50),
      memlimit: fc.constantFrom(600, 5000),
    }),
  })
  .map(({ nodes, figures }) => {
    // Numbered against the flow, so that the numbers are no topological order.
    const lines = nodes.map(([line], at) => line.replace('#', nodes.length - at));
    const end = (at) => lines[at].split(' ')[0];
    const edges = nodes.flatMap(([, backs], at) =>
      backs.filter((back) => back < at).map((back) => `${end(at - back - 1)}:y -> ${end(at)}:x`),
    );
    return header(figures) + [...lines, ...edges].join('\n');
  });
