import type { ReactElement } from 'react';
import type { Legend } from '../../core/contracts/scene.ts';
import { cssColor, toneColors } from '../../core/picture/palette.ts';
import { formatNumber } from '../../core/text.ts';

const MAX_CATEGORIES = 12;

export function LegendKey({ legend }: { readonly legend: Legend }): ReactElement {
  if (legend.kind !== 'categories') {
    const stops = [0, 51, 102, 153, 204, 255].map((tone) => cssColor(toneColors(legend.kind)[tone]));
    return (
      <div>
        <strong>
          {legend.title} <small>{legend.logarithmic ? `${legend.unit}, log scale` : legend.unit}</small>
        </strong>
        <div className="ramp" style={{ background: `linear-gradient(to right, ${stops.join()})` }} />
        <div className="ramp-ends">
          <span>{formatNumber(legend.low, 3)}</span>
          <span>{formatNumber(legend.high, 3)}</span>
        </div>
      </div>
    );
  }
  return (
    <div>
      <strong>{legend.title}</strong>
      <ul>
        {legend.names.slice(0, MAX_CATEGORIES).map((name, tone) => (
          <li key={name} className="row">
            <i style={{ background: cssColor(toneColors('categories')[tone]) }} />
            {name}
          </li>
        ))}
        {legend.names.length > MAX_CATEGORIES && (
          <li className="row">{legend.names.length - MAX_CATEGORIES} more reuse these colours</li>
        )}
      </ul>
    </div>
  );
}
