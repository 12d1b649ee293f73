import { expect, test, vi } from 'vitest';
import { sceneToSvg } from '../../src/core/picture/svg.ts';
import { UNCONSTRAINED } from '../../src/runner/editing/draft.ts';

test.each(['finished', 'paused', 'stopped', 'failed'])(
  'a slow frame does not stay on show once the run is %s',
  async (ending) => {
    vi.useFakeTimers();
    vi.stubGlobal('matchMedia', () => ({}));
    vi.stubGlobal('requestAnimationFrame', (draw) => draw());
    const { setState } = await import('../../src/studio/state/store.ts');
    const { pumpFrames } = await import('../../src/studio/canvas/frame-pump.ts');
    const canvas = { ready: Promise.resolve(), camera: { scale: 1 }, show: vi.fn(), setBehind: vi.fn() };
    const wanted = ({ run: { state } }) => ({
      inputs: [state],
      busy: state === 'running',
      async fetch() {
        if (state === 'running') await new Promise((resolve) => setTimeout(resolve, 1000));
        return { state, page: { layers: [], bounds: {} }, constraints: UNCONSTRAINED };
      },
    });
    setState({ design: {}, run: { state: 'running' } });
    const end = pumpFrames(canvas, wanted, () => {});
    await vi.advanceTimersByTimeAsync(1001);
    expect(canvas.show.mock.lastCall[0].state).toBe('running');
    expect(canvas.setBehind).toHaveBeenLastCalledWith(true);

    setState({ run: { state: ending } });
    await vi.advanceTimersByTimeAsync(1);
    expect(canvas.show.mock.lastCall[0].state).toBe(ending);
    expect(canvas.setBehind).toHaveBeenLastCalledWith(false);
    end();
    vi.useRealTimers();
  },
);

test('a legend is listed only at the zooms at which its layer is drawn, as in an SVG', async () => {
  vi.stubGlobal('matchMedia', () => ({}));
  vi.stubGlobal('requestAnimationFrame', (draw) => draw());
  const { setState } = await import('../../src/studio/state/store.ts');
  const { pumpFrames } = await import('../../src/studio/canvas/frame-pump.ts');
  const layer = (title, zoom) => ({
    kind: 'rects',
    rects: new Float32Array(),
    fill: { legend: { kind: 'categories', title, names: [title] } },
    zoom,
  });
  const layers = [layer('afar', [0, 10]), layer('close', [10, Number.POSITIVE_INFINITY])];
  const page = { layers, bounds: { x: 0, y: 0, width: 1, height: 1 } };
  const canvas = { ready: Promise.resolve(), camera: { scale: 1 }, show() {}, setBehind() {} };
  const fetch = async () => ({ page, constraints: UNCONSTRAINED });
  const listed = [];
  setState({ design: {} });
  const end = pumpFrames(
    canvas,
    () => ({ inputs: [page], fetch }),
    ({ legends }) => listed.push(legends.map(({ title }) => title).join()),
  );
  await vi.waitFor(() => expect(listed).toHaveLength(1));
  for (const scale of [5, 10, 20, 2]) {
    canvas.camera.scale = scale;
    canvas.onViewChange();
  }
  end();
  expect(listed).toEqual(['afar', 'close', 'afar']);
  expect(sceneToSvg({ pages: [page] }, { title: '', theme: 'light' }).match(/afar|close/g)).toEqual(['close']);
});

test('a picture does not wait for a verdict, and is never reported with that of another', async () => {
  vi.stubGlobal('matchMedia', () => ({}));
  vi.stubGlobal('requestAnimationFrame', (draw) => draw());
  const { setState } = await import('../../src/studio/state/store.ts');
  const { pumpFrames } = await import('../../src/studio/canvas/frame-pump.ts');
  const canvas = { ready: Promise.resolve(), camera: { scale: 1 }, show() {}, setVerdict() {}, setBehind: vi.fn() };
  // On a busy machine the verdicts would count as slow, and each would wait for a frame.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const [answers, reports] = [[], []];
  const wanted = ({ working }) => ({
    inputs: [working],
    fetch: async () => ({ coloring: working, page: { layers: [], bounds: {} } }),
    judge: () => new Promise((resolve) => answers.push(() => resolve(`of ${working}`))),
  });
  setState({ design: {}, working: 'a' });
  const end = pumpFrames(canvas, wanted, ({ coloring }, verdict) => reports.push([coloring, verdict]));
  const after = (act) => new Promise((resolve) => setTimeout(resolve, 0, act()));
  await after(() => {});
  for (const working of ['b', 'c']) await after(() => setState({ working }));
  await after(answers.shift());
  expect(canvas.setBehind).toHaveBeenLastCalledWith(true);
  await after(answers.shift());
  end();
  clock.mockRestore();
  expect(reports).toEqual([...['a', 'b', 'c'].map((name) => [name, undefined]), ['c', 'of c']]);
  expect(answers).toEqual([]);
  expect(canvas.setBehind).toHaveBeenLastCalledWith(false);
});
