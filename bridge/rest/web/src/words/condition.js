// The condition of a device and of the plant, in words and tones. Only what is known and fresh is
// green.
import { bridgeInfo, deviceName, overview } from '../link/bridge.js';
import { plant } from '../link/plant.js';
import { asSentence } from './errors.js';
import { alarmText, plural } from './names.js';

/** @typedef {{tone: Tone, text: string}} Finding */
/** @typedef {{tone: Tone, label: string, findings: Finding[], running: boolean}} Condition */

/** The worst comes first. @type {Tone[]} */
export const TONES = ['bad', 'warn', 'idle', 'good'];

/** @type {Record<Doubt, [Tone, label: string, text: string]>} */
const DOUBTS = {
  connecting: ['idle', 'Connecting', 'It has not answered yet.'],
  offline: ['warn', 'Offline', 'It does not answer.'],
  alarms_not_polled: ['warn', 'Alarms unknown', 'The config does not poll its alarms.'],
  alarms_not_read: ['warn', 'Alarms unknown', 'Its alarms or thresholds cannot be read.'],
  unlisted_alarm: ['bad', 'Alarm', 'It reports an alarm. Look at its display.'],
  stale: ['warn', 'Out of date', 'Its readings are late.'],
};

/** @type {WeakMap<Overview, Map<string, Attention>>} */
const indexes = new WeakMap();

/** @param {Overview} known @param {string} id */
function attentionOf(known, id) {
  const index = indexes.get(known) ?? new Map(known.attention.map((each) => [each.device, each]));
  indexes.set(known, index);
  return index.get(id);
}

/** Why the device's alarms or values may not be what the page shows.
 * @param {Device} device @returns {Finding & {kind: Doubt, label: string} | null} */
export function doubtOf(device) {
  const { data } = overview();
  // The stream tells of a device's status sooner than the overview does.
  const kind =
    device.status === 'online' ? data && attentionOf(data, device.id)?.doubt : device.status;
  if (!kind) return null;
  const [tone, label, text] = DOUBTS[kind];
  return { kind, tone, label, text: device.problem ? asSentence(device.problem) : text };
}

/** @param {Device} device @returns {Condition} */
export function conditionOf(device) {
  const { data, stale } = overview();
  const attention = data && attentionOf(data, device.id);
  const doubt = doubtOf(device);
  /** @type {(Finding & {label: string})[]} */
  const findings = (attention?.alarms ?? []).map((alarm) => ({
    tone: 'bad',
    label: 'Alarm',
    text: alarmText(alarm),
  }));
  if (doubt) findings.push(doubt);
  if (stale) return { tone: 'idle', label: 'Unknown', findings, running: false };
  if (attention?.mains_failed) {
    findings.push({ tone: 'warn', label: 'Mains failed', text: 'The mains has failed.' });
  }
  const { tone, label } = findings[0] ?? { tone: 'good', label: 'Online' };
  return { tone, label, findings, running: !!attention?.engine_running };
}

/** Trouble first, then running engines, and otherwise the order of the config.
 * @param {Device[]} devices */
export function troubleFirst(devices) {
  /** @param {Condition} condition */
  const rank = ({ tone, findings, running }) =>
    TONES.indexOf(findings[0]?.tone ?? tone) - (running ? 0.5 : 0);
  return devices
    .map((device) => ({ device, rank: rank(conditionOf(device)) }))
    .sort((left, right) => left.rank - right.rank)
    .map(({ device }) => device);
}

/** @typedef {Finding & {href: string}} Trouble */

/** One trouble for each kind: it names its device, or counts them. @returns {Trouble[]} */
function deviceTroubles() {
  /** @type {Map<string, {tone: Tone, ids: string[]}>} */
  const kinds = new Map();
  for (const device of troubleFirst([...plant.devices.values()])) {
    const { tone, label } = conditionOf(device);
    if (tone === 'good') break;
    if (!kinds.has(label)) kinds.set(label, { tone, ids: [] });
    kinds.get(label)?.ids.push(device.id);
  }
  return [...kinds].flatMap(([label, { tone, ids }]) =>
    ids.length > 3
      ? [
          {
            tone,
            text: `${label}: ${plural(ids.length, 'device')}`,
            href: `#/?find=${encodeURIComponent(label)}`,
          },
        ]
      : ids.map((id) => ({ tone, text: `${label}: ${deviceName(id)}`, href: `#/devices/${id}` })),
  );
}

/** @param {Overview} known @returns {Trouble[]} */
function bridgeTroubles(known) {
  const { overloaded_buses: buses, disconnected_destinations: destinations } = known;
  /** @type {[stands: unknown, text: string, href: string][]} */
  const troubles = [
    [!known.database_writable, 'The database cannot be written', '#/bridge'],
    [bridgeInfo()?.config?.problem, 'The config was refused', '#/bridge'],
    [destinations.length === 1, `Disconnected: destination ${destinations[0]}`, '#/bridge'],
    [destinations.length > 1, `Disconnected: ${destinations.length} destinations`, '#/bridge'],
    [buses.length === 1, `Overloaded: bus ${buses[0]}`, `#/buses/${buses[0]}`],
    [buses.length > 1, `Overloaded: ${plural(buses.length, 'bus', 'buses')}`, '#/buses'],
  ];
  return troubles
    .filter(([stands]) => stands)
    .map(([, text, href]) => ({ tone: 'warn', text, href }));
}

/** @returns {Finding & {troubles: Trouble[]}} */
export function verdict() {
  const { data, stale } = overview();
  if (!data || stale || !bridgeInfo()) {
    return { tone: 'idle', text: 'The state of the plant is not known', troubles: [] };
  }
  const troubles = [...deviceTroubles(), ...bridgeTroubles(data)];
  const alarms = data.attention.flatMap((each) => each.alarms).length;
  const tone = TONES.find((each) => troubles.some((trouble) => trouble.tone === each));
  if (tone === 'idle') return { tone, text: 'Busbar is connecting to devices', troubles };
  if (tone) {
    const text = alarms ? `${plural(alarms, 'alarm')} active` : 'The plant needs attention';
    return { tone, text, troubles };
  }
  const count = data.device_count;
  if (!count) return { tone: 'idle', text: 'The config has no devices yet', troubles };
  return {
    tone: 'good',
    text: `All is well: ${plural(count, 'device')} online, no alarms`,
    troubles,
  };
}
