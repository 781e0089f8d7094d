// What a bus's card and its page both show.
import { conditionOf, TONES } from '../../words/condition.js';
import { busFindings, silenceOf } from '../../words/buses.js';

/** @typedef {{bus: Bus, devices: Device[], tone: Tone, label: string, stale: boolean}} BusView */

/** @param {{view: BusView, children: import('preact').ComponentChildren}} props The heading. */
export const BusHead = ({ view: { bus, tone, label }, children }) => (
  <>
    <header>
      <div>
        {children}
        <p class="muted">{bus.url}</p>
      </div>
      <span class={`pill ${tone}`}>{label}</span>
    </header>
    {busFindings(bus).map(({ tone, text }) => (
      <p class={`notice ${tone}`}>{text}</p>
    ))}
  </>
);

/** @param {Device} device */
const rankOf = (device) => TONES.indexOf(silenceOf(device)?.tone ?? 'good');

/** Those that do not answer come first, then those that are connecting. @param {Device[]} devices */
export const silentFirst = (devices) => [...devices].sort((a, b) => rankOf(a) - rankOf(b));

/** @param {{device: Device, explained: boolean}} props */
function DeviceRow({ device, explained }) {
  const { tone, label } = conditionOf(device);
  const silence = silenceOf(device);
  return (
    <li>
      <a href={`#/devices/${device.id}`}>{device.name}</a>
      <span class="muted number">unit id {device.unit}</span>
      <span class={`pill ${tone}`}>{label}</span>
      {silence && !explained && <p class="muted">{silence.text}</p>}
    </li>
  );
}

/** A bus's own problem explains why its devices are silent.
 * @param {{bus: Bus, devices: Device[]}} props */
export const BusDevices = ({ bus, devices }) => (
  <ul class="rows bus-rows">
    {devices.map((device) => (
      <DeviceRow key={device.id} device={device} explained={!!bus.problem} />
    ))}
  </ul>
);

/** @param {Bus} bus */
export const loadText = ({ load }) => `${Math.round(load * 100)}%`;

/** @param {Bus} bus */
export const errorCount = ({ errors }) =>
  Object.values(errors).reduce((sum, each) => sum + each, 0);
