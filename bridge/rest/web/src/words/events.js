// Each event as a sentence. None is green, because an event says nothing about the present.
import { asSentence } from './errors.js';
import { alarmText, plural, titleOf } from './names.js';
import { displayValue } from './numbers.js';
import { reasonText } from './outcome.js';

/**
 * @typedef {object} EventWords
 * @property {Tone} tone
 * @property {string} text
 * @property {string[]} [details]
 * @property {string} [href] Where the user learns more.
 */

const MOST_DETAILS = 6;

/** What a user can filter by. @type {[key: string, text: string, types: string][]} */
export const EVENT_KINDS = [
  ['', 'All kinds', ''],
  ['alarms', 'Alarms', 'alarm_raised,alarm_cleared'],
  ['status', 'Online and offline', 'online,offline'],
  ['commands', 'Commands', 'command,commands_refused'],
  ['log', 'Device log', 'log,log_overrun'],
  ['changes', 'Changes of a device', 'settings_changed,device_changed,counter_reset'],
  ['config', 'Refused config', 'config_refused'],
];

/** @type {Record<string, [Tone, string]>} */
const OUTCOMES = {
  queued: ['idle', 'in progress'],
  running: ['idle', 'in progress'],
  // Not "done", because a test that is done may not have passed.
  done: ['idle', 'finished'],
  failed: ['bad', 'failed'],
  cancelled: ['idle', 'cancelled'],
  unknown: ['warn', 'outcome not known, it may have acted'],
};

/** @type {Record<string, string>} */
const CHANNELS = { rest: 'the dashboard or REST', mqtt: 'MQTT', share: 'the shared bus' };

/** @param {PlantEvent} event */
function senderOf({ caller, channel, parent_job: parent }) {
  if (parent) return `${caller}, as a step of a test run`;
  if (caller === 'sync_clock' && !CHANNELS[channel]) return 'Busbar, to keep the clock right';
  return CHANNELS[channel] ? `${caller} through ${CHANNELS[channel]}` : caller;
}

/** @param {string | null | undefined} message */
const sentences = (message) => (message ? [asSentence(message)] : []);

/** @param {PlantEvent} event */
const reasons = ({ error }) => (error ? [reasonText(error.message)] : []);

/** @param {string} name @param {unknown} was @param {unknown} value @param {string} [unit] */
const changeText = (name, was, value, unit) =>
  `${name}: ${displayValue(was, unit)} → ${displayValue(value, unit)}`;

/** @param {string[]} details */
const abridged = (details) =>
  details.length > MOST_DETAILS + 1
    ? [...details.slice(0, MOST_DETAILS), `And ${details.length - MOST_DETAILS} more.`]
    : details;

/** @param {string} verb @param {PlantEvent} event @param {Points} points */
function alarmWords(verb, { alarm, name, point, value, limit, unit }, points) {
  const text = `Alarm ${verb}: ${name ? alarmText({ alarm, name }) : alarm}`;
  if (!point) return { text };
  const label = points[point]?.label ?? titleOf(point);
  const [reading, bound] = [displayValue(value, unit), displayValue(limit, unit)];
  return { text, details: [`${label} was ${reading}. The limit is ${bound}.`] };
}

/** @param {PlantEvent} event @returns {EventWords} */
function commandWords(event) {
  const [tone, outcome] = OUTCOMES[event.status] ?? ['idle', event.status];
  const args = displayValue(event.arguments ?? {});
  return {
    tone,
    text: `${titleOf(event.command)}: ${outcome}`,
    details: [`${args && `${args}. `}Sent by ${senderOf(event)}.`, ...reasons(event)],
    href: event.job && `#/jobs/${event.job}`,
  };
}

/** @type {Record<string, (event: PlantEvent, points: Points) => EventWords>} */
const WORDS = {
  alarm_raised: (event, points) => ({ tone: 'bad', ...alarmWords('raised', event, points) }),
  alarm_cleared: (event, points) => ({ tone: 'idle', ...alarmWords('cleared', event, points) }),
  online: () => ({ tone: 'idle', text: 'Came online' }),
  offline: ({ problem }) => ({ tone: 'warn', text: 'Went offline', details: sentences(problem) }),
  log: ({ code, text }) => ({
    tone: 'idle',
    text: `Device log: ${text && code != null ? `${text} (${code})` : text || `entry ${code}`}`,
  }),
  log_overrun: () => ({
    tone: 'warn',
    text: 'Log entries were lost',
    details: ['The device overwrote them before Busbar could read them.'],
  }),
  command: commandWords,
  commands_refused: (event) => ({
    tone: 'warn',
    text: `Busbar refused ${plural(event.count, 'more command')}`,
    details: [
      `Sent by ${senderOf(event)}. The last was “${titleOf(event.command ?? '')}”.`,
      ...reasons(event),
    ],
  }),
  config_refused: ({ problem }) => ({
    tone: 'warn',
    text: 'The config was refused',
    details: sentences(problem),
    href: '#/bridge',
  }),
  device_changed: ({ old, new: now }) => ({
    tone: 'warn',
    text: 'The device was replaced or updated',
    details: Object.keys(now)
      .filter((name) => old[name] !== now[name])
      .map((name) => changeText(titleOf(name), old[name] ?? 'not known', now[name] ?? 'not known')),
  }),
  counter_reset(event, points) {
    const counters = [event, ...(event.others ?? [])];
    const what = counters.length > 1 ? `${counters.length} counters were` : 'A counter was';
    return {
      tone: event.command ? 'idle' : 'warn',
      text: `${what} reset${event.command ? ` by the command “${titleOf(event.command)}”` : ''}`,
      details: abridged(
        counters.map(({ point, old, new: now, unit }) =>
          changeText(points[point]?.label ?? titleOf(point), old, now, unit),
        ),
      ),
    };
  },
  settings_changed(event) {
    /** @type {{code: string, name?: string, was: Value, value: Value, unit?: string}[]} */
    const changes = event.changes;
    const texts = changes.map(({ code, name, was, value, unit }) =>
      // A password is hidden on both sides.
      was === value ? `${name || code} was changed` : changeText(name || code, was, value, unit),
    );
    const href = `#/devices/${event.device}/settings`;
    return texts.length === 1
      ? {
          tone: 'warn',
          text: texts[0],
          details: ['Busbar found this change in the settings of the device.'],
          href,
        }
      : {
          tone: 'warn',
          text: `${texts.length} settings were changed`,
          details: abridged(texts),
          href,
        };
  },
};

/** @param {PlantEvent} event @param {Points} [points] Of its device, for labels and units.
 * @returns {EventWords} */
export function eventWords(event, points = {}) {
  if (Object.hasOwn(WORDS, event.type)) return WORDS[event.type](event, points);
  const details = Object.entries(event)
    .filter(([name]) => !['id', 'time', 'device', 'type'].includes(name))
    .map(([name, value]) => displayValue({ [name]: value }));
  return { tone: 'idle', text: titleOf(event.type), details };
}
