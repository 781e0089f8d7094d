import { Unknown } from '../../parts/reading.jsx';
import { formatWall, displayMoment } from '../../words/calendar.js';
import { displayAlike, fixed } from '../../words/numbers.js';
import { remarkOn } from './bars.jsx';
import { decimalsFor, directionsOf } from './figures.js';

/** @param {{text: string | false}} props */
const Figure = ({ text }) => (text ? <span class="number">{text}</span> : <Unknown />);

/** @param {{rows: import('./figures.js').Row[], period: import('./period.js').Period}} props */
export function EnergyTable({ rows, period }) {
  const yearly = period.range === 'year';
  const directions = directionsOf(rows);
  const energies = rows.flatMap((row) => directions.map(({ member }) => Number(row[member])));
  const decimals = decimalsFor(Math.max(...energies));
  const [power, unit] = displayAlike(
    rows.map((row) => Number(row.peak_power)),
    { unit: 'W' },
  );
  /** @type {Intl.DateTimeFormatOptions[]} */
  const [name, time] = yearly
    ? [{ month: 'short' }, { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' }]
    : [{ weekday: 'short', day: 'numeric' }, { timeStyle: 'short' }];
  return (
    <table class="energy-table">
      <thead>
        <tr>
          <th scope="col">{yearly ? 'Month' : 'Day'}</th>
          {directions.map(({ label }) => (
            <th scope="col">
              {label} <small>kWh</small>
            </th>
          ))}
          <th scope="col">
            Peak <small>{unit}</small>
          </th>
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr>
            <th scope="row">
              {formatWall(row.day, name)} <small>{remarkOn(row, period)}</small>
            </th>
            {directions.map(({ member }) => (
              <td>
                <Figure text={row[member] != null && fixed(Number(row[member]), decimals)} />
              </td>
            ))}
            <td>
              <Figure text={row.peak_power != null && power(Number(row.peak_power))} />{' '}
              {row.peak_time && <small>{displayMoment(Date.parse(row.peak_time), time)}</small>}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
