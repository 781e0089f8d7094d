// Times are shown as a clock in the plant shows them, because the reports have the plant's days.
import { bridgeInfo, bridgeNow } from '../link/bridge.js';

/** @type {Map<string, Intl.DateTimeFormat>} */
const formats = new Map();

/** The plant's zone, or the browser's if the bridge has no name for it that the browser knows. */
export function timeZone() {
  const timeZone = bridgeInfo()?.time_zone;
  try {
    return formatOf({ timeZone }).resolvedOptions().timeZone;
  } catch {
    return formatOf({}).resolvedOptions().timeZone;
  }
}

/** Making a format takes far longer than using it. @param {Intl.DateTimeFormatOptions} options */
function formatOf(options) {
  const key = JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(undefined, options);
  formats.set(key, format);
  return format;
}

/** @param {string | number} time @param {Intl.DateTimeFormatOptions} options */
export const formatTime = (time, options) =>
  formatOf({ timeZone: timeZone(), ...options }).format(new Date(time));

/** The time of day, and the date unless it is today. @param {string | number} time */
export function displayTime(time) {
  /** @param {string | number} each */
  const day = (each) => formatTime(each, { dateStyle: 'short' });
  const dateStyle = day(time) === day(bridgeNow()) ? undefined : 'medium';
  return formatTime(time, { dateStyle, timeStyle: 'medium' });
}

/** A time by a device's own clock, which has no zone. @param {string} time */
export const displayDeviceTime = (time) =>
  formatTime(`${time}Z`, { dateStyle: 'medium', timeStyle: 'medium', timeZone: 'UTC' });

/** "45 s", "12 min", "2 h 5 min". @param {number} seconds */
export function displayDuration(seconds) {
  if (seconds < 120) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  const rest = minutes % 60 ? ` ${minutes % 60} min` : '';
  return minutes < 120 ? `${minutes} min` : `${Math.floor(minutes / 60)} h${rest}`;
}
