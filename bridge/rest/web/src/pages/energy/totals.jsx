import { DAY, displayDays, displayMoment } from '../../words/calendar.js';
import { displayNumber, fixed } from '../../words/numbers.js';
import {
  covers,
  directionsOf,
  displayEnergy,
  mainDirection,
  peakOf,
  total,
  within,
} from './figures.js';
import { comparedDays, periodBefore, today } from './period.js';

/** @typedef {{daily: import('./figures.js').Row[], period: import('./period.js').Period}} Props */

/** @param {{name: string, value: string, children?: import('preact').ComponentChildren}} props */
const Figure = ({ name, value, children }) => (
  <div>
    <dt>{name}</dt>
    <dd>
      <span class="number">{value}</span>
      <small>{children}</small>
    </dd>
  </div>
);

/** A percentage would mislead where days are missing. @param {Props} props */
function Comparison({ daily, period }) {
  const direction = mainDirection(daily);
  const name = `${direction.label} against ${periodBefore(period).title}`;
  const both = comparedDays(period);
  if (both[0].from === both[0].to) {
    return (
      <Figure name={name} value="No comparison">
        The first day is not over yet.
      </Figure>
    );
  }
  const [now, before] = both.map((days) => total(within(daily, days), direction));
  const lacking = both.find((days) => !covers(daily, days, direction));
  const exact = both.every((days) => within(daily, days).every((row) => row.complete));
  const change = !lacking && now !== null && before ? (100 * (now - before)) / before : null;
  const percent =
    change === null ? 'No comparison' : `${change >= 0.05 ? '+' : ''}${fixed(change, 1)} %`;
  return (
    <Figure name={name} value={change === null || exact ? percent : `about ${percent}`}>
      {[now, before].map((energy, at) => (
        <span>
          {displayDays(both[at])}: <span class="number">{displayEnergy(energy)}</span>
          {energy !== null && !covers(daily, both[at], direction) && ', with days missing'}
        </span>
      ))}
    </Figure>
  );
}

/** @param {Props} props The rows are days, of this period and the one before. */
export function Totals({ daily, period }) {
  const rows = within(daily, period);
  const elapsed = { from: period.from, to: Math.min(period.to, today() + DAY) };
  const peak = peakOf(rows);
  return (
    <dl class="energy-totals">
      {directionsOf(daily).map((direction) => {
        const whole = covers(daily, elapsed, direction) && rows.every((row) => row.complete);
        return (
          <Figure name={direction.label} value={displayEnergy(total(rows, direction))}>
            {whole ? period.to > today() && 'So far' : 'Readings are missing'}
          </Figure>
        );
      })}
      {peak?.peak_time && (
        <Figure
          name="Peak power, mean of 15 minutes"
          value={displayNumber(Number(peak.peak_power), { unit: 'W' }).join(' ')}
        >
          {displayMoment(Date.parse(peak.peak_time))}
        </Figure>
      )}
      <Comparison daily={daily} period={period} />
    </dl>
  );
}
