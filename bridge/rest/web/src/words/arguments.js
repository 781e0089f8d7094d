// The arguments of a command and the members of its result, in words.
import { titleOf } from './names.js';
import { displayValue } from './numbers.js';
import { displayDeviceTime, displayTime } from './times.js';

const LABELS = new Map([
  ['device_time', 'Device’s time'],
  ['dry_run', 'Only compare'],
  ['every', 'Record every'],
  ['flash_bytes', 'Memory'],
  ['on', 'Switch'],
  ['was', 'Old value'],
]);
/** Their values are names of the API, even where no descriptor is at hand to say so. */
const NAMED = /^(mode|key|state|period|counter|measures)$/;
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$/;

/** @param {string} name @param {Points} [points] */
export const labelOf = (name, points) => LABELS.get(name) ?? points?.[name]?.label ?? titleOf(name);

/** @param {string} name @param {unknown} value
 * @param {{type?: string, unit?: string}} [described] @param {Points} [points] @returns {string} */
export function valueText(name, value, { type, unit } = {}, points) {
  if (name === 'on' && typeof value === 'boolean') return value ? 'On' : 'Off';
  if (name === 'backup') return 'A backup file';
  if (name === 'flash_bytes' && typeof value === 'number') return `${value / 2 ** 20} MB`;
  if (Array.isArray(value) && value.length) {
    return value.map((item) => valueText(name, item, {}, points)).join(', ');
  }
  if (typeof value !== 'string') return displayValue(value, unit);
  const time = TIME.exec(value);
  // A device whose clock was never set may give a date that does not exist.
  if (time && !isNaN(Date.parse(value))) return (time[2] ? displayTime : displayDeviceTime)(value);
  if (name === 'measures') return points?.[value]?.label ?? titleOf(value);
  if (type === 'choice' || NAMED.test(name)) return titleOf(value);
  const isDuration = type === 'duration' || name === 'duration';
  return isDuration ? value.replace(/m$/, 'min').replace(/(\d)([a-z])/, '$1 $2') : value;
}

/** @param {unknown} args @param {Command} [command] @param {Points} [points]
 * @returns {[label: string, text: string][]} */
export const argumentFacts = (args, command, points) =>
  Object.entries(args && typeof args === 'object' ? args : {})
    .filter(([name]) => name !== 'confirm')
    .map(([name, value]) => [
      labelOf(name),
      valueText(name, value, command?.arguments[name], points),
    ]);

/** @param {Job} job */
export function callerText({ caller = 'An unknown caller', channel }) {
  if (caller === 'sync_clock') return 'Busbar';
  return channel === 'mqtt' && caller !== 'mqtt' ? `${caller} (MQTT)` : caller;
}
