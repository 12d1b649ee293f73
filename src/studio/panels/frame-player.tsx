import { Pause, Play } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { IconButton } from '../controls/buttons.tsx';
import { Slider } from '../controls/inputs.tsx';
import { changeView, useStudio } from '../state/store.ts';

const FRAME_MS = 700;

/** Plays a page that is an animation. */
export function FramePlayer({ count }: { readonly count: number }): ReactElement {
  const frame = useStudio(({ view }) => view.frame % count);
  const [playing, setPlaying] = useState(false);
  useEffect(() => {
    const timer = playing ? setTimeout(() => changeView({ frame: (frame + 1) % count }), FRAME_MS) : undefined;
    return () => clearTimeout(timer);
  }, [playing, frame, count]);
  return (
    <div className="row frame-player">
      <IconButton
        label={playing ? 'Pause the animation' : 'Play the animation'}
        icon={playing ? Pause : Play}
        disabled={count === 1}
        onClick={() => setPlaying(!playing)}
      />
      <Slider
        aria-label="Frame of the animation"
        aria-valuetext={`${frame + 1} of ${count}`}
        max={count - 1}
        value={frame}
        onChange={(next) => {
          setPlaying(false);
          changeView({ frame: next });
        }}
      />
    </div>
  );
}
