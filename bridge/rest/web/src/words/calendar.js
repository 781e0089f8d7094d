// Arithmetic on the plant's calendar. A "wall time" is what a clock in the plant shows, held as the
// UTC time with the same digits. So each of its days has 24 hours.
import { formatTime, timeZone } from './times.js';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** @type {Record<string, number>} */
const UNITS = { ms: 1, s: 1000, m: MINUTE, h: HOUR, d: DAY };

/** A duration of the API, such as `15m`, in ms. @param {string} text */
export const lengthOf = (text) =>
  [...text.matchAll(/([\d.]+)(ms|[smhd])/g)].reduce(
    (sum, [, count, unit]) => sum + Number(count) * UNITS[unit],
    0,
  );

/** @type {Record<string, Intl.DateTimeFormat>} */
const clocks = {};

/** @param {number} time */
export function wallTime(time) {
  const zone = timeZone();
  // Swedish dates have the order and the digits of ISO 8601.
  clocks[zone] ??= new Intl.DateTimeFormat('sv', {
    timeZone: zone,
    dateStyle: 'short',
    timeStyle: 'medium',
  });
  return Date.parse(`${clocks[zone].format(time).replace(' ', 'T')}Z`);
}

/** The wall time at which the day of a time began. @param {number} time */
export const wallDay = (time) => Math.floor(wallTime(time) / DAY) * DAY;

/** @param {number} wall */
export function fromWall(wall) {
  const guess = wall - (wallTime(wall) - wall);
  const time = guess - (wallTime(guess) - wall);
  // Where the clocks skip this wall time, the later candidate is the first time after it.
  return wallTime(time) === wall ? time : Math.max(guess, time);
}

/** @param {number} wall @param {Intl.DateTimeFormatOptions} options */
export const formatWall = (wall, options) => formatTime(wall, { ...options, timeZone: 'UTC' });

/** The name of the zone within an hour of a change of the clocks, when a time can come twice.
 * @param {number} time */
export function zoneIfNeeded(time) {
  if (wallTime(time + HOUR) - wallTime(time - HOUR) === 2 * HOUR) return '';
  return formatTime(time, { year: 'numeric', timeZoneName: 'short' }).split(/\s/).at(-1) ?? '';
}

/** @param {number} time @param {Intl.DateTimeFormatOptions} [options] */
export const displayMoment = (time, options = { dateStyle: 'medium', timeStyle: 'short' }) =>
  `${formatTime(time, options)} ${zoneIfNeeded(time)}`.trim();

/** @param {{from: number, to: number}} days Wall times. `to` is the day after the last. */
export const displayDays = ({ from, to }) =>
  new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' }).formatRange(
    from,
    to - DAY,
  );
