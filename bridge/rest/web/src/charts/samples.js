// Plots of readings over time, from what the page itself has seen.
import { useMemo, useRef } from 'preact/hooks';
import { displayMoment, HOUR, MINUTE } from '../words/calendar.js';
import { timeTicks } from './axes.js';

const LATE_MS = 5000;
const SHORTEST = 2 * MINUTE;

/** @typedef {{time: number, values: Values}} Row A row without values is a gap. */

/** A number too long for a double arrives as text. @param {Value | undefined} value */
export const toSample = (value) => (value == null ? null : Number(value));

/** Collects the readings of the last hour, for as long as the view is open.
 * @param {Detail} detail @param {string[]} names Other names start afresh.
 * @param {Polled} polled @param {number} period The ms between readings. @returns {Row[]} */
export function useRows(detail, names, { time, values, isStale }, period) {
  const subject = names.map((name) => [name, detail.points[name].unit]).join();
  const kept = useRef({ subject, rows: /** @type {Row[]} */ ([]) });
  if (kept.current.subject !== subject) kept.current = { subject, rows: [] };
  const fresh = names.filter((name) => !isStale(detail.points[name].group));
  return useMemo(() => {
    const now = Date.parse(time ?? '');
    const last = kept.current.rows.at(-1)?.time;
    if (!now || now === last || !fresh.length) return kept.current.rows;
    // Rows that lie ahead are from before the bridge's clock was set back.
    const rows = kept.current.rows.filter((row) => row.time > now - HOUR && row.time < now);
    if (last && now - last > 2 * period + LATE_MS) rows.push({ time: last + 1, values: {} });
    rows.push({ time: now, values: Object.fromEntries(fresh.map((name) => [name, values[name]])) });
    return (kept.current.rows = rows);
  }, [time, subject, fresh.length]);
}

/** The rows up to now. The axis grows with them, to an hour.
 * @param {Row[]} rows @param {[name: string, label: string][]} lines @param {Quantity} quantity
 * @param {number} now @returns {Plot} */
export function recentPlot(rows, lines, quantity, now) {
  const from = Math.max(rows[0]?.time ?? now, now - HOUR);
  const shown = rows.filter(({ time }) => time >= from);
  return {
    positions: shown.map(({ time }) => time),
    series: lines.map(([name, label]) => ({
      label,
      values: shown.map(({ values }) => toSample(values[name])),
    })),
    quantity,
    span: [from, Math.max(now, shown.at(-1)?.time ?? 0, from + SHORTEST)],
    ticks: timeTicks,
    describe: (time) => displayMoment(time, { timeStyle: 'medium' }),
  };
}
