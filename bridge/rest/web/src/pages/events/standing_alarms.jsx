import { bridgeNow, overview } from '../../link/bridge.js';
import { plant } from '../../link/plant.js';
import { shortened } from '../../parts/choices.jsx';
import { doubtOf } from '../../words/condition.js';
import { alarmText, plural } from '../../words/names.js';
import { displayDuration, displayTime } from '../../words/times.js';
import { DeviceLink } from './event_list.jsx';

const MOST_ALARMS = 20;
const MOST_DOUBTS = 4;
const DAY_S = 86_400;

/** @param {string | null} since */
function sinceText(since) {
  if (!since) return 'Start not known';
  const seconds = (bridgeNow() - Date.parse(since)) / 1000;
  const age = seconds >= 120 && seconds < DAY_S ? ` (${displayDuration(seconds)})` : '';
  return `Since ${displayTime(since)}${age}`;
}

/** @param {Alarm & {device: string, named: boolean}} props */
const AlarmRow = ({ device, named, ...alarm }) => (
  <li class="event bad">
    <time dateTime={alarm.since ?? undefined}>{sinceText(alarm.since)}</time>
    {named && (
      <span class="event-device">
        <DeviceLink id={device} />
      </span>
    )}
    <div>
      <p class="event-text">{alarmText(alarm)}</p>
      {plant.devices.get(device)?.status !== 'online' && (
        <p class="muted">The device does not answer now. This is its last known alarm.</p>
      )}
    </div>
  </li>
);

/** @param {{devices: Device[]}} props */
function Doubts({ devices }) {
  const [shown, toggle] = shortened(devices, MOST_DOUBTS, 'unknown');
  return (
    <>
      <h3>The alarms of {plural(devices.length, 'device')} are not known</h3>
      <ul class="rows">
        {shown.map((device) => (
          <li key={device.id} class={`event ${doubtOf(device)?.tone}`}>
            <span class="event-state">{doubtOf(device)?.label}</span>
            <span class="event-device">
              <DeviceLink id={device.id} />
            </span>
            <div class="muted">{doubtOf(device)?.text}</div>
          </li>
        ))}
      </ul>
      {toggle}
    </>
  );
}

/** @param {{device?: string}} props The head of a device's page already says what is not known. */
export function StandingAlarms({ device: only }) {
  const { data, stale } = overview();
  const alarms = (data?.attention ?? [])
    .filter(({ device }) => !only || device === only)
    .flatMap(({ device, alarms }) => alarms.map((alarm) => ({ device, ...alarm })))
    .sort((left, right) => Date.parse(right.since ?? '0') - Date.parse(left.since ?? '0'));
  if (only && !alarms.length) return null;
  const doubted = only ? [] : [...plant.devices.values()].filter(doubtOf);
  const [shown, toggle] = shortened(alarms, MOST_ALARMS, 'alarms');
  const calm = !stale && !alarms.length && !doubted.length;
  return (
    <section class="panel standing-alarms">
      <header>
        <h2>Active alarms</h2>
        {stale && <span class="pill idle">Not known now</span>}
        {!stale && alarms.length > 0 && <span class="pill bad">{alarms.length} active</span>}
        {calm && <span class="pill good">None</span>}
      </header>
      {alarms.length > 0 && (
        <ul class="rows">
          {shown.map((alarm) => (
            <AlarmRow key={`${alarm.device}/${alarm.alarm}`} named={!only} {...alarm} />
          ))}
        </ul>
      )}
      {toggle}
      {doubted.length > 0 && <Doubts devices={doubted} />}
    </section>
  );
}
