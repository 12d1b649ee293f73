import { Pause, Play } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { IconButton } from '../controls/icon-button.tsx';
import { setState, useStudio } from '../state/store.ts';

const FRAME_MS = 700;

function showFrame(frame: number): void {
  setState(({ view }) => ({ view: { ...view, frame } }));
}

/** Plays a page that is an animation. */
export function FramePlayer({ count }: { readonly count: number }): ReactElement {
  const frame = useStudio(({ view }) => view.frame % count);
  const [playing, setPlaying] = useState(false);
  useEffect(() => {
    const timer = playing ? setTimeout(() => showFrame((frame + 1) % count), FRAME_MS) : undefined;
    return () => clearTimeout(timer);
  }, [playing, frame, count]);
  return (
    <div className="frame-player">
      <IconButton
        label={playing ? 'Pause the animation' : 'Play the animation'}
        icon={playing ? Pause : Play}
        disabled={count === 1}
        onClick={() => setPlaying(!playing)}
      />
      <input
        type="range"
        aria-label="Frame of the animation"
        aria-valuetext={`${frame + 1} of ${count}`}
        max={count - 1}
        value={frame}
        onChange={({ target }) => {
          setPlaying(false);
          showFrame(target.valueAsNumber);
        }}
      />
    </div>
  );
}
