// The condition of a bus, its errors, and what Busbar has learned about it.
import { deviceName } from '../link/bridge.js';
import { doubtOf } from './condition.js';
import { asSentence } from './errors.js';
import { plural, titleOf } from './names.js';

const DAMAGED = 'Check the format, the termination, and that no two devices share a unit id.';
const FOREIGN = 'Look for a second master, or for two devices with one unit id.';

/** @type {Record<string, [text: string, advice: string]>} */
const ERRORS = {
  timeout: ['No reply', 'Check the power supply, the unit id, the baud rate, and wires A and B.'],
  checksum: ['Damaged reply', DAMAGED],
  truncated: ['Reply cut short', DAMAGED],
  noise: ['Noise', 'Check the bias resistors and the cable shield.'],
  late: ['Late reply', 'The timeout of the bus may be too short.'],
  wrong_unit: ['Reply from another unit id', FOREIGN],
  mismatch: ['Reply to another request', FOREIGN],
  unsolicited: ['Reply without a request', FOREIGN],
  echo: ['Missing echo', 'Check the setting “echo” of the bus.'],
  exception: ['Refused request', 'A few are normal while Busbar identifies a device.'],
  link: ['Connection failed', 'Check the serial adapter, or the network.'],
};

/** @param {string} kind */
export const errorWords = (kind) => ERRORS[kind] ?? [titleOf(kind), ''];

/** The doubts that come from the bus. An alarm does not. @type {Doubt[]} */
const BUS_DOUBTS = ['offline', 'alarms_not_read', 'stale', 'connecting'];

/** Null if the device answers. @param {Device} device */
export function silenceOf(device) {
  const doubt = doubtOf(device);
  return doubt && BUS_DOUBTS.includes(doubt.kind) ? doubt : null;
}

/** @param {Bus} bus @param {Device[]} devices @param {boolean} stale
 * @returns {{tone: Tone, label: string}} */
export function busCondition(bus, devices, stale) {
  const doubts = devices.flatMap((device) => silenceOf(device)?.kind ?? []);
  const offline = doubts.filter((kind) => kind === 'offline').length;
  /** @type {[stands: unknown, tone: Tone, label: string][]} */
  const conditions = [
    [stale, 'idle', 'Unknown'],
    [!bus.connected && bus.problem, devices.length ? 'bad' : 'warn', 'Not connected'],
    [offline && offline === devices.length, 'bad', 'No device answers'],
    [offline, 'warn', `${plural(offline, 'device')} offline`],
    [bus.overloaded, 'warn', 'Overloaded'],
    [doubts.some((kind) => kind !== 'connecting'), 'warn', 'Readings missing'],
    [!devices.length, 'idle', 'No devices'],
    [!bus.connected || doubts.length, 'idle', 'Connecting'],
  ];
  const [, tone, label] = conditions.find(([stands]) => stands) ?? [true, 'good', 'Working'];
  return { tone, label };
}

/** @param {Bus} bus @returns {import('./condition.js').Finding[]} */
export function busFindings({ problem, overloaded }) {
  /** @type {import('./condition.js').Finding[]} */
  const findings = problem ? [{ tone: 'bad', text: asSentence(problem) }] : [];
  const text = 'The polls need more time than the bus has, so they run less often.';
  return overloaded ? [...findings, { tone: 'warn', text }] : findings;
}

/** One sentence for each finding. @param {Learned} learned */
export function learnedSentences(learned) {
  const { gateway_timeout_ms: timeout, connection_closes: closes, echo, devices } = learned;
  const sentences = [
    timeout != null && `The gateway waits ${timeout} ms for a device that does not answer.`,
    closes && `The other end closes the connection ${closes.replaceAll('_', ' ')}.`,
    echo && 'The adapter receives its own requests.',
    ...devices.flatMap(({ device, max_registers: most, missing_points: missing }) => {
      const points =
        missing.length > 3 ? `${missing.length} points` : missing.map(titleOf).join(', ');
      return [
        most != null &&
          `Busbar reads at most ${most} registers at a time from ${deviceName(device)}.`,
        points && `${deviceName(device)} gives no value for ${points}.`,
      ];
    }),
  ];
  return sentences.flatMap((text) => text || []);
}
