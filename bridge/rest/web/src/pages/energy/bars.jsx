import { useMemo } from 'preact/hooks';
import { barTicks } from '../../charts/axes.js';
import { Chart } from '../../charts/chart.jsx';
import { toSample } from '../../charts/samples.js';
import { formatWall } from '../../words/calendar.js';
import { decimalsFor, directionsOf, mainDirection, total, within } from './figures.js';
import { periodAt, periodBefore, slotsOf, today } from './period.js';

/** @typedef {import('./figures.js').Row} Row */
/** @typedef {import('./period.js').Period} Period */

/** The row of each bar. @param {Row[]} rows @param {Period} period */
const rowsBySlot = (rows, period) =>
  slotsOf(period).map((from, at, slots) =>
    within(rows, { from, to: slots[at + 1] ?? period.to }).at(0),
  );

/** Why a bar is not the whole of its day or month. @param {Row | undefined} row @param {Period} period */
export function remarkOn(row, { range }) {
  if (!row || (row.active_energy_import ?? row.active_energy_export) == null) return 'not known';
  if (!row.complete) return 'incomplete';
  return row.day >= (range === 'year' ? periodAt('month', today()).from : today()) ? 'so far' : '';
}

/** @param {Row[]} rows @param {Period} period @returns {Plot} */
function energyPlot(rows, period) {
  const [slots, before] = [slotsOf(period), periodBefore(period)];
  const [own, earlier] = [rowsBySlot(rows, period), rowsBySlot(rows, before)];
  const main = mainDirection(rows);
  /** @type {Series[]} */
  const series = directionsOf(rows)
    .filter((direction) => direction === main || total(within(rows, period), direction))
    .map(({ member, label, colour }) => ({
      label,
      colour,
      shape: 'bars',
      values: own.map((row) => toSample(row?.[member])),
      hollow: own.map((row) => !row?.complete),
    }));
  // A dash cannot show that it is incomplete.
  const marks = slots.map((_, at) =>
    earlier[at]?.complete ? toSample(earlier[at][main.member]) : null,
  );
  if (marks.some((mark) => mark !== null)) {
    const label = `${main.label} in ${before.title}`;
    series.push({ label, colour: '--text', shape: 'marks', values: marks });
  }
  const yearly = period.range === 'year';
  const largest = Math.max(...series.flatMap(({ values }) => values.map((value) => value ?? 0)));
  return {
    positions: slots.map((_, at) => at + 1),
    series,
    quantity: { unit: 'kWh', decimals: decimalsFor(largest), counter: true },
    span: [0.5, slots.length + 0.5],
    ticks: barTicks(yearly ? (month) => formatWall(slots[month - 1], { month: 'short' }) : String),
    describe(number) {
      const day = slots[number - 1];
      const name = yearly ? periodAt('month', day).title : formatWall(day, { dateStyle: 'full' });
      const remark = day > today() ? 'still to come' : remarkOn(own[number - 1], period);
      return remark ? `${name} (${remark})` : name;
    },
    resting: own.map(Boolean).lastIndexOf(true) + 1,
  };
}

/** @param {{rows: Row[], period: Period, stale: boolean}} props The rows are those of the bars,
 * of this period and the one before. */
export function Bars({ rows, period, stale }) {
  const plot = useMemo(() => energyPlot(rows, period), [rows]);
  const slot = period.range === 'year' ? 'month' : 'day';
  const own = within(rows, period);
  return (
    <>
      <Chart label={`Energy by ${slot}`} plot={plot} stale={stale} />
      {own.some((row) => !row.complete) && (
        <p class="muted">
          A hollow bar is incomplete: readings are missing, so its figure may be an estimate. A{' '}
          {slot} without a bar is not known.
        </p>
      )}
    </>
  );
}
