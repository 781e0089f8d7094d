// The month or the year of the report. Days are wall times: see calendar.js.
import { bridgeNow } from '../../link/bridge.js';
import { DAY, formatWall, wallDay } from '../../words/calendar.js';

/** @typedef {{from: number, to: number}} Days `to` is the day after the last. */
/** @typedef {Days & {range: string, title: string, key: string}} Period */

/** @param {number} day */
export const isoDay = (day) => new Date(day).toISOString().slice(0, 10);

export const today = () => wallDay(bridgeNow());

/** The month or the year that has a day. @param {string} range @param {number} day @returns {Period} */
export function periodAt(range, day) {
  const yearly = range === 'year';
  const [year, month] = [new Date(day).getUTCFullYear(), yearly ? 0 : new Date(day).getUTCMonth()];
  return {
    range,
    from: Date.UTC(year, month),
    to: Date.UTC(year, month + (yearly ? 12 : 1)),
    title: formatWall(day, { year: 'numeric', month: yearly ? undefined : 'long' }),
    key: isoDay(day).slice(0, yearly ? 4 : 7),
  };
}

/** @param {Period} period */
export const periodBefore = ({ range, from }) => periodAt(range, from - DAY);

/** @param {string} range @param {string} key Such as 2026-03 or 2026. Any other text is the present. */
export function periodNamed(range, key) {
  const day = /^2\d{3}(-\d\d)?$/.test(key) ? Date.parse(key) : NaN;
  return periodAt(range, day < today() ? day : today());
}

/** The first day of each bar. @param {Period} period */
export function slotsOf({ range, from, to }) {
  const year = new Date(from).getUTCFullYear();
  return range === 'year'
    ? Array.from({ length: 12 }, (_, month) => Date.UTC(year, month))
    : Array.from({ length: (to - from) / DAY }, (_, day) => from + day * DAY);
}

/** Like with like: two finished periods whole, or else as many finished days of each.
 * @param {Period} period @returns {[now: Days, before: Days]} */
export function comparedDays(period) {
  const before = periodBefore(period);
  if (period.to <= today()) return [period, before];
  const length = Math.min(today() - period.from, before.to - before.from);
  return [
    { from: period.from, to: period.from + length },
    { from: before.from, to: before.from + length },
  ];
}
