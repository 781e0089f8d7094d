// Where the axes have their labels, and what those say. No two labels of an axis are the same.
import {
  DAY,
  formatWall,
  fromWall,
  HOUR,
  MINUTE,
  wallDay,
  wallTime,
  zoneIfNeeded,
} from '../words/calendar.js';
import { fixed, unitFor } from '../words/numbers.js';
import { formatTime } from '../words/times.js';

const TIME_LABEL_PX = 64;
const NUMBER_LABEL_PX = 30;
const QUARTER = 15 * MINUTE;
const CLOCK_STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

/** The multiples of a step within a span. @param {Span} span @param {number} step */
function multiples([from, to], step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, at) => (first + at) * step);
}

/** The first of 1, 2, 5, 10, 20 and so on, in any decade, that is large enough. @param {number} least */
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((digit) => digit * decade >= least * 0.999) ?? 10);
}

/** @typedef {{range: Span, ticks: Tick[], unit: string}} ValueAxis */

/** Bars start at zero. Lines get the range of their values, but no step finer than the device's.
 * @param {Plot} plot @param {number} steps About how many. @returns {ValueAxis} */
export function valueAxis({ series, quantity }, steps) {
  const known = series
    .flatMap(({ values, band, shape }) => [...(band?.flat() ?? values), shape && 0])
    .filter((value) => typeof value === 'number');
  if (!known.length) return { range: [0, 1], ticks: [], unit: quantity.unit ?? '' };
  const least = known.reduce((left, right) => Math.min(left, right));
  const most = known.reduce((left, right) => Math.max(left, right));
  const [unit, divisor] = unitFor(Math.max(-least, most), quantity.unit);
  // Steady values get at most six digits, however many the device sends.
  const finest = Math.max(
    10 ** -(quantity.decimals ?? 0),
    quantity.counter ? 0 : Math.max(-least, most) / 1e5,
  );
  const step = least || most ? roundStep(Math.max((most - least) / steps, finest) / divisor) : 1;
  let low = Math.floor(least / divisor / step + 1e-6);
  let high = Math.ceil(most / divisor / step - 1e-6);
  if (high - low < 2) [low, high] = low ? [low - 1, high + 1] : [0, 2];
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-6));
  return {
    range: [low * step * divisor, high * step * divisor],
    ticks: multiples([low, high], 1).map((n) => [n * step * divisor, fixed(n * step, decimals)]),
    unit,
  };
}

/** @param {Span} span @param {number} step @returns {Tick[]} */
function clockTicks(span, step) {
  // Each zone differs from UTC by whole quarters of an hour.
  const times = multiples(span, step < QUARTER ? step : QUARTER).filter(
    (time) => wallTime(time) % step === 0,
  );
  const dated = wallDay(span[0]) !== wallDay(span[1]);
  return times.map((time) => {
    const date = dated ? formatTime(time, { day: 'numeric', month: 'short' }) : '';
    return [time, `${formatTime(time, { timeStyle: 'short' })}\n${zoneIfNeeded(time) || date}`];
  });
}

/** @param {Span} span @param {number} least The least days between labels. @returns {Tick[]} */
function dateTicks([from, to], least) {
  const days = multiples([wallTime(from), wallTime(to)], DAY);
  const step = [1, 2, 4, 7, 14].find((each) => each >= least);
  const months = [1, 2, 3, 4, 6].find((each) => each * 30 >= least) ?? 12;
  /** @param {Date} date */
  const startsMonths = (date) => date.getUTCDate() === 1 && date.getUTCMonth() % months === 0;
  return days
    .filter((day) => (step ? (day / DAY) % step === 0 : startsMonths(new Date(day))))
    .map((day) => [
      fromWall(day),
      step
        ? `${formatWall(day, { day: 'numeric', month: 'short' })}\n${formatWall(day, { weekday: 'short' })}`
        : `${formatWall(day, { month: 'short' })}\n${formatWall(day, { year: 'numeric' })}`,
    ]);
}

/** Round times by the plant's clock. @type {Plot['ticks']} */
export function timeTicks(span, width) {
  const least = ((span[1] - span[0]) * TIME_LABEL_PX) / Math.max(width, TIME_LABEL_PX);
  /** @param {number} apart */
  const ticksOf = (apart) => {
    const step = CLOCK_STEPS.find((each) => each >= apart);
    return step ? clockTicks(span, step) : dateTicks(span, apart / DAY);
  };
  // One label alone gives no scale.
  const ticks = ticksOf(least);
  return ticks.length > 1 ? ticks : ticksOf(least / 1.5);
}

/** Labels for bars, from the first, which is number 1.
 * @param {(position: number) => string} [text] @returns {Plot['ticks']} */
export const barTicks =
  (text = String) =>
  ([from, to], width) => {
    const least = ((to - from) * NUMBER_LABEL_PX) / Math.max(width, NUMBER_LABEL_PX);
    const step = least <= 1 ? 1 : 2 * Math.ceil(least / 2);
    return multiples([from - 1, to - 1], step).map((at) => [at + 1, text(at + 1)]);
  };
