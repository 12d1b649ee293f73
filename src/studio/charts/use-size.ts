import { type RefCallback, useCallback, useState } from 'react';
import type { Size } from '../../runner/compare/charts.ts';

/** Follows the size of the element that gets the returned ref. */
export function useSize(): [RefCallback<HTMLElement>, Size] {
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  const ref = useCallback((element: HTMLElement | null) => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: contentRect.width, height: contentRect.height }),
    );
    if (element) observer.observe(element);
    return () => observer.disconnect();
  }, []);
  return [ref, size];
}
