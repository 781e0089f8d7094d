// An answer of the history, as a plot.
import { DAY, displayMoment, lengthOf, MINUTE } from '../../words/calendar.js';
import { formatTime } from '../../words/times.js';
import { timeTicks } from '../axes.js';

/** @typedef {{time: number, values: Record<string, Figures | undefined>}} Interval */

/** Adds an empty interval at each end of a time without rows, so that the cursor finds no value
 * there. Half a step of slack allows for a day of 25 hours.
 * @param {Interval[]} rows @param {number} step @returns {Interval[]} */
const withEmptyEnds = (rows, step) =>
  rows.flatMap((row, at) => {
    const missing = Math.round(((rows[at + 1]?.time ?? 0) - row.time) / step) - 1;
    const times = missing > 0 ? [row.time + step] : [];
    if (missing > 1) times.push(rows[at + 1].time - step);
    return [row, ...times.map((time) => ({ time, values: {} }))];
  });

/** A line passes over the intervals between two polls, and breaks where readings are missing.
 * @param {Interval[]} rows @param {string} name @param {keyof Figures} figure
 * @param {number} longest The most ms between two readings of an unbroken line. */
function column(rows, name, figure, longest) {
  /** @type {Sample[]} */
  const samples = rows.map(() => null);
  let previous = -1;
  rows.forEach(({ time, values }, at) => {
    const value = values[name]?.[figure];
    if (value == null) return;
    if (previous >= 0 && time - rows[previous].time <= longest) {
      samples.fill(undefined, previous + 1, at);
    }
    samples[at] = Number(value);
    previous = at;
  });
  return samples;
}

/** @param {number} step @returns {Plot['describe']} */
const describer = (step) => (time) => {
  // Noon, since an empty day may begin an hour before or after midnight.
  if (step >= DAY) return formatTime(time + DAY / 2, { dateStyle: 'full' });
  if (step === MINUTE) return displayMoment(time);
  return `${displayMoment(time)} to ${displayMoment(time + step, { timeStyle: 'short' })}`;
};

/** @param {PointHistory} history @param {{name: string, point: Point, period: number}[]} lines
 * `period` is the ms between polls. @param {Span} span @returns {Plot} */
export function storedPlot(history, lines, span) {
  const step = lengthOf(history.step);
  const touched = history.rows
    .map(({ time, values }) => ({ time: Date.parse(time), values }))
    .filter(({ time }) => time + step > span[0] && time < span[1]);
  const rows = withEmptyEnds(touched, step);
  return {
    positions: rows.map(({ time }) => time),
    series: lines.map(({ name, point: { label, counter }, period }) => {
      /** @param {keyof Figures} figure */
      const of = (figure) => column(rows, name, figure, Math.max(1.5 * step, step + period));
      return counter
        ? { label, values: of('last') }
        : { label, values: of('mean'), band: [of('min'), of('max')] };
    }),
    quantity: lines[0].point,
    span,
    ticks: timeTicks,
    describe: describer(step),
  };
}
