// The time that the history shows. The address has its `range`, or the `minutes` of a zoom, and its
// end `to`. Without an end it follows the present.
import { bridgeNow } from '../../link/bridge.js';
import { chosen } from '../../parts/choices.jsx';
import { choice, choose } from '../../place.js';
import { DAY, HOUR, MINUTE } from '../../words/calendar.js';
import { Stepper } from '../stepper.jsx';

/** The first is the default. @type {Record<string, number>} */
const RANGES = { day: DAY, hour: HOUR, month: 30 * DAY, year: 365 * DAY };
const BUTTONS = { hour: 'Hour', day: 'Day', month: 'Month', year: 'Year' };
const SHORTEST = 10 * MINUTE;

/** @typedef {{from: number, to: number, following: boolean}} Period */

const present = () => Math.ceil(bridgeNow() / MINUTE) * MINUTE;

/** @param {number} length */
const allowed = (length) =>
  Math.min(Math.max(Math.round(length / MINUTE) * MINUTE, SHORTEST), RANGES.year);

/** @returns {Period} */
export function chosenPeriod() {
  const range = RANGES[chosen('range', Object.keys(RANGES))];
  const length = allowed(Number(choice('minutes')) * MINUTE || range);
  const end = Date.parse(choice('to'));
  const following = !(end > RANGES.year && end < present());
  const to = following ? present() : end;
  return { from: to - length, to, following };
}

/** @param {number} wanted The length. @param {number} end */
function show(wanted, end) {
  const length = allowed(wanted);
  const to = Math.round(end / MINUTE) * MINUTE;
  const range = Object.keys(RANGES).find((name) => RANGES[name] === length) ?? '';
  choose({
    range,
    minutes: range ? '' : length / MINUTE,
    to: to >= present() ? '' : `${new Date(to).toISOString().slice(0, 16)}Z`,
  });
}

/** @param {Span} span */
export const zoomTo = ([from, to]) => show(to - from, (from + to + allowed(to - from)) / 2);

/** @param {{period: Period, cursor: {current: number | null}}} props */
export function PeriodChoice({ period: { from, to, following }, cursor }) {
  const length = to - from;
  // Time passes between Earlier and Later, which should still lead back to the present.
  const later = present() - to < 1.1 * length ? present() : to + length;
  /** Round the cursor. Without one, round the middle, or up to the present if that is in view.
   * @param {number} factor */
  const zoom = (factor) => () => {
    const picked = cursor.current ?? 0;
    const middle = picked >= from && picked <= to ? picked : following ? to : (from + to) / 2;
    show(length * factor, middle + allowed(length * factor) / 2);
  };
  return (
    <div class="toolbar history-period">
      <div class="segments" role="group" aria-label="Length of time">
        {Object.entries(BUTTONS).map(([name, text]) => (
          <button aria-pressed={RANGES[name] === length} onClick={() => show(RANGES[name], to)}>
            {text}
          </button>
        ))}
      </div>
      <Stepper go={() => show(length, from)}>Earlier</Stepper>
      <Stepper go={!following && (() => show(length, later))}>Later</Stepper>
      <Stepper go={!following && (() => show(length, present()))}>Now</Stepper>
      <span class="history-zoom">
        <Stepper go={length > SHORTEST && zoom(1 / 2)}>Zoom in</Stepper>
        <Stepper go={length < RANGES.year && zoom(2)}>Zoom out</Stepper>
      </span>
    </div>
  );
}
